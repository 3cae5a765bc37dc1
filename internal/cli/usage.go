package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A Group is flags that the help lists under one title.
type Group struct {
	Title string
	Flags string // their names, parted by spaces
}

var sharedGroups = []Group{
	{"Messages and limits", "json quiet threads memory max-pixels help version"},
	{"Solver", "tol max-iter timeout eps alpha trace plot"},
}

// usage returns how to print the help's lower half. The flags of no group are the
// everyday ones, and come first. A group with a shared one's title adds to it.
func usage(own []Group) func(*cobra.Command) error {
	return func(cmd *cobra.Command) error {
		var text strings.Builder
		fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
		if cmd.HasExample() {
			fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
		}
		titles, titleOf := []string{"Flags"}, map[string]string{}
		for _, g := range slices.Concat(own, sharedGroups) {
			titles = append(slices.DeleteFunc(titles, func(t string) bool { return t == g.Title }), g.Title)
			for name := range strings.FieldsSeq(g.Flags) {
				titleOf[name] = g.Title
			}
		}
		for k, title := range titles {
			set := pflag.NewFlagSet(title, pflag.ContinueOnError)
			set.SortFlags = false
			cmd.Flags().VisitAll(func(f *pflag.Flag) {
				if t, grouped := titleOf[f.Name]; t == title || !grouped && k == 0 {
					set.AddFlag(f)
				}
			})
			fmt.Fprintf(&text, "\n%s:\n%s", title, set.FlagUsages())
		}
		_, err := fmt.Fprint(cmd.OutOrStderr(), text.String())
		return err
	}
}
