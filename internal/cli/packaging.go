package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addPackaging adds the hidden flag --generate, which prints the man page or a
// shell's completion script. A subcommand would collide with a file's name.
func addPackaging(root *cobra.Command) {
	root.CompletionOptions.DisableDefaultCmd = true
	var what string
	root.Flags().Var(Choice(&what, "man", "bash", "zsh", "fish"), "generate", "print the man page or a completion script")
	root.Flags().Lookup("generate").Hidden = true
	root.Flags().VisitAll(func(flag *pflag.Flag) {
		if c, ok := flag.Value.(interface{ choices() []string }); ok {
			_ = root.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(c.choices(), cobra.ShellCompDirectiveNoFileComp))
		}
	})

	check, run := root.Args, root.RunE
	root.Args = func(cmd *cobra.Command, args []string) error {
		switch {
		case what != "":
			cmd.DisableFlagParsing = true // which also waives required flags
			return nil
		case check != nil:
			return check(cmd, args)
		case cmd.HasSubCommands():
			return cobra.NoArgs(cmd, args)
		}
		return nil
	}
	root.RunE = func(cmd *cobra.Command, args []string) error {
		out := cmd.OutOrStdout()
		switch {
		case what == "man":
			return writeManPage(out, cmd)
		case what == "bash":
			return cmd.GenBashCompletionV2(out, true)
		case what == "zsh":
			return cmd.GenZshCompletion(out)
		case what == "fish":
			return cmd.GenFishCompletion(out, true)
		case run == nil:
			return Usagef("a subcommand is missing")
		}
		return run(cmd, args)
	}
}

// writeManPage writes the help of cmd and its subcommands as roff.
func writeManPage(w io.Writer, cmd *cobra.Command) error {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"proxproj %s\" \"User Commands\"\n", strings.ToUpper(cmd.Name()), buildVersion())
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n", cmd.Name(), roff(cmd.Short))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n%s\n", roff(cmd.UseLine()))
	page.WriteString(".SH DESCRIPTION\n")
	for paragraph := range strings.SplitSeq(strings.TrimSpace(cmd.Long), "\n\n") {
		if strings.Contains("\n"+paragraph, "\n ") { // indented lines are laid out by hand
			fmt.Fprintf(&page, ".PP\n.nf\n%s\n.fi\n", roff(paragraph))
		} else {
			fmt.Fprintf(&page, ".PP\n%s\n", roff(paragraph))
		}
	}
	page.WriteString(".SH OPTIONS\n")
	writeOptions(&page, cmd.LocalFlags())
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			fmt.Fprintf(&page, ".SS %s\n%s\n", roff(sub.UseLine()), roff(sub.Short))
			writeOptions(&page, sub.LocalFlags())
		}
	}
	if cmd.Example != "" {
		fmt.Fprintf(&page, ".SH EXAMPLES\n.nf\n%s\n.fi\n", roff(cmd.Example))
	}
	page.WriteString(".SH EXIT STATUS\n0 on success, 1 on failure, 2 on wrong usage. After an interrupt it cleans up and dies by the signal.\n")
	_, err := io.WriteString(w, page.String())
	return err
}

func writeOptions(page *strings.Builder, flags *pflag.FlagSet) {
	flags.VisitAll(func(flag *pflag.Flag) {
		// The flag's line of --help, so that the two agree on its default.
		single := pflag.NewFlagSet("", pflag.ContinueOnError)
		single.AddFlag(flag)
		if name, help, found := strings.Cut(strings.TrimSpace(single.FlagUsages()), "  "); found {
			fmt.Fprintf(page, ".TP\n.B %s\n%s\n", roff(name), roff(strings.Join(strings.Fields(help), " ")))
		}
	})
}

// roff escapes text, so that no line of it is taken for a request.
func roff(text string) string {
	escaped := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n.", "\n\\&.").Replace("\n" + text)
	return escaped[1:]
}
