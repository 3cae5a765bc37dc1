package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workIn moves to a new folder with the given "path=content" files.
func workIn(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, file := range files {
		path, content, _ := strings.Cut(file, "=")
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, []byte(content), 0o666))
	}
}

// wantTree compares everything in the working folder, hidden entries included.
func wantTree(t *testing.T, want string) {
	t.Helper()
	var got []string
	check(t, filepath.WalkDir(".", func(path string, d fs.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); !d.IsDir() {
			got = append(got, path+"="+string(content))
		} else if path != "." && isEmptyFolder(path) {
			got = append(got, path+"/")
		}
		return err
	}))
	if strings.Join(got, " ") != want {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func putFile(t *testing.T, s *Set, name, content string) string {
	t.Helper()
	path, err := s.File(name)
	check(t, err)
	check(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func putDir(t *testing.T, s *Set, name string) {
	t.Helper()
	dir, err := s.Dir(name, "*.png")
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, "1.png"), []byte("new"), 0o666))
}

func TestOutputsReplaceEarlierOnesOnlyOnCommit(t *testing.T) {
	for commit, want := range map[bool]string{
		true:  "a.txt=new made/deep/b.txt=new mask/1.png=new",
		false: "a.txt=old mask/1.png=old mask/2.png=old",
	} {
		workIn(t, "a.txt=old", "mask/1.png=old", "mask/2.png=old")
		s := New(true)
		check(t, s.MkdirAll("made/deep"))
		putFile(t, s, "a.txt", "new")
		putFile(t, s, "made/deep/b.txt", "new")
		putDir(t, s, "mask/")
		_, err := s.File("never written")
		check(t, err)
		if commit {
			check(t, s.Commit())
		}
		s.Close()
		wantTree(t, want)
	}
}

func TestAFailedCommitRestoresEverything(t *testing.T) {
	workIn(t, "a=old", "mask/2.png=old")
	s := New(true)
	putFile(t, s, "a", "new")
	putFile(t, s, "b", "new")
	putDir(t, s, "mask")
	putFile(t, s, "c", "new")
	check(t, os.Mkdir("c", 0o777))
	wantError(t, s.Commit(), "cannot write c")
	wantTree(t, "a=old c/ mask/2.png=old")
}

func TestReplacingWithoutExchangeCanBeUndone(t *testing.T) {
	workIn(t, "a=old", "d/1=old", "new-a=new", "new-d/2=new")
	for _, o := range []output{{target: "a", staged: "new-a"}, {target: "d", staged: "new-d", folder: true}} {
		undo, err := o.installInTwoSteps()
		check(t, err)
		undo()
	}
	wantTree(t, "a=old d/1=old new-a=new new-d/2=new")
}

func TestAnOutputThatAppearsMeanwhileSurvives(t *testing.T) {
	workIn(t)
	s := New(false)
	putFile(t, s, "a", "ours")
	check(t, os.WriteFile("a", []byte("theirs"), 0o666))
	wantError(t, s.Commit(), "a exists; use --force")
	wantTree(t, "a=theirs")
}

func TestBadDestinationsAreFoundOnDeclaring(t *testing.T) {
	workIn(t, "in.png=x", "old=x", "frames/1.png=x", "mine/notes.txt=x")
	check(t, os.Link("in.png", "hard"))
	check(t, os.Symlink("in.png", "soft"))
	check(t, os.Symlink("loop", "loop"))
	check(t, syscall.Mkfifo("pipe", 0o666))
	s := New(true)
	defer s.Close()
	check(t, s.Protect("in.png", "frames/1.png", "absent"))
	putFile(t, s, "twice", "")
	for name, want := range map[string]string{
		"./in.png": "is the input in.png", "hard": "is the input", "soft": "is the input",
		"frames": "is a folder", "new/": "names a folder", "pipe": "not a regular file", "loop": "symbolic links",
		"absent/x": "the folder absent does not exist", "old/x": "not a directory", "mine/../twice": "two outputs",
		"": "empty", strings.Repeat("long", 99): "too long",
	} {
		_, err := s.File(name)
		wantError(t, err, want)
	}
	for name, want := range map[string]string{"frames": "holds the input frames/1.png", "mine": "holds notes.txt", "old": "not a directory"} {
		_, err := s.Dir(name, "*.png")
		wantError(t, err, want)
	}
	_, err := s.Fork(false).File("old")
	wantError(t, err, "old exists; use --force")
	wantError(t, s.MkdirAll("old/sub"), "old is not a folder")
	putFile(t, s, "old", "")
	wantError(t, s.Protect("old"), "is the input")
}

func TestALinkAndPermissionsOutliveTheReplacement(t *testing.T) {
	workIn(t, "store/a=old")
	check(t, os.Chmod("store/a", 0o600))
	check(t, os.Symlink("store/a", "link"))
	s := New(true)
	staged := putFile(t, s, "link", "new")
	if got := s.Unstage("cannot write " + staged); got != "cannot write link" {
		t.Errorf("the message is %q", got)
	}
	check(t, s.Commit())
	wantTree(t, "link=new store/a=new")
	if info, _ := os.Stat("store/a"); info.Mode() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestOnlyAbandonedAreasAreSwept(t *testing.T) {
	workIn(t, areaPrefix+"elsewhere/lock=another kernel", areaPrefix+"forgotten/lock=another kernel")
	check(t, os.Chtimes(areaPrefix+"forgotten", time.Time{}, time.Now().Add(-2*foreignAge)))
	killed, running, next := New(false), New(false), New(false)
	putFile(t, killed, "a", "killed")
	putFile(t, running, "b", "running")
	for _, a := range killed.areas {
		check(t, a.lock.Close()) // as the kernel does
		check(t, os.Rename(a.dir, areaPrefix+"of-another-container"))
	}
	putFile(t, next, "c", "next")
	check(t, next.Commit())
	check(t, running.Commit())
	wantTree(t, areaPrefix+"elsewhere/lock=another kernel b=running c=next")
}

func TestAMountPointIsRefusedBeforeTheWork(t *testing.T) {
	workIn(t, "a volume/.keep=", "file=")
	dir, err := resolve(".")
	check(t, err)
	defer func(was func() string) { mountTable = was }(mountTable)
	mountTable = func() string {
		return "36 35 98:0 / " + dir + "/a\\040volume rw - ext4\n37 35 98:0 / " + dir + "/file rw - ext4\n"
	}
	s := New(true)
	defer s.Close()
	_, folderErr := s.Dir("a volume", "*")
	_, fileErr := s.File("file")
	if !strings.Contains(fmt.Sprint(folderErr), "mount point") || !strings.Contains(fmt.Sprint(fileErr), "mount point") {
		t.Errorf("got %v and %v", folderErr, fileErr)
	}
	putFile(t, s, "a volume/inside", "fine")
	check(t, s.Commit())
}

func TestAllIsFlushedBeforeItCountsUnlessTheFileSystemCannot(t *testing.T) {
	defer func(was func(*os.File) error) { syncFile = was }(syncFile)
	for answer, want := range map[error]string{nil: "out/frames/1=a", syscall.EINVAL: "out/frames/1=a", syscall.EIO: ""} {
		workIn(t)
		var flushed sync.Map // to whether the output was in place then
		syncFile = func(f *os.File) error {
			_, err := os.Stat("out/frames")
			flushed.Store(filepath.Base(f.Name()), err == nil)
			return answer
		}
		s := New(false)
		check(t, s.MkdirAll("out"))
		dir, err := s.Dir("out/frames", "*")
		check(t, err)
		check(t, os.WriteFile(filepath.Join(dir, "1"), []byte("a"), 0o666))
		if err := s.Commit(); (err == nil) != (want != "") {
			t.Errorf("%v gives %v", answer, err)
		}
		s.Close()
		wantTree(t, want)
		for name, want := range map[string]bool{"1": false, filepath.Base(dir): false, "out": true, ".": true} {
			if placed, _ := flushed.Load(name); answer == nil && placed != want {
				t.Errorf("%s was flushed with the output in place: %v", name, placed)
			}
		}
	}
}

func TestManySetsShareAFolder(t *testing.T) {
	workIn(t)
	var shards sync.WaitGroup
	for i := range 8 {
		shards.Go(func() {
			s := New(true)
			defer s.Close()
			for range 10 {
				err := s.MkdirAll("out")
				for _, name := range []string{fmt.Sprint("out/", i), "out/manifest"} {
					path, declareErr := s.File(name)
					err = errors.Join(err, declareErr, os.WriteFile(path, []byte("x"), 0o666))
				}
				if err := errors.Join(err, s.Commit()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	shards.Wait()
	wantTree(t, "out/0=x out/1=x out/2=x out/3=x out/4=x out/5=x out/6=x out/7=x out/manifest=x")
}
