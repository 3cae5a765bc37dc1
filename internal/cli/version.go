package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/pkg/media"
)

// buildVersion returns what the Go tool recorded from the module's version or
// its repository.
func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func addVersion(root *cobra.Command) {
	openCV, ffmpeg := media.Versions()
	root.Version = fmt.Sprintf("%s\nOpenCV %s\nFFmpeg %s\n%s\nvector instructions: %s\n%s %s/%s",
		buildVersion(), openCV, ffmpeg, openblas.Version(), simd.Best,
		runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version and the libraries in use")
	root.Flags().BoolP("help", "h", false, "print this help")
}
