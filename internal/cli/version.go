package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/proxproj/proxproj/internal/kernel"
	"github.com/proxproj/proxproj/internal/openblas"
	"github.com/proxproj/proxproj/pkg/media"
)

// version is set when packaging, by
// -ldflags "-X github.com/proxproj/proxproj/internal/cli.version=1.2.3".
var version string

// Version returns the version given at link time or, failing that, the one that
// the Go tool recorded from the module or its repository.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func addVersion(root *cobra.Command) {
	openCV, ffmpeg := media.Versions()
	root.Version = fmt.Sprintf("%s\nOpenCV %s\nFFmpeg %s\n%s\nvector instructions: %s\n%s %s/%s",
		Version(), openCV, ffmpeg, openblas.Version(), kernel.Instructions(),
		runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version and the libraries in use")
	root.Flags().BoolP("help", "h", false, "print this help")
}
