package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/program"
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/tui"
)

type drillFlags struct {
	upFlags
	patience     time.Duration
	list, output bool
}

func drillCommand() *cobra.Command {
	f := drillFlags{upFlags: upFlags{shape: "cluster"}}
	command := &cobra.Command{
		Use:   "drill [NAME|FILE...] -- COMMAND",
		Short: "See how your program's client copes with reshards and failovers",
		Long: "Drill starts a cluster, runs your program against it with SLOTSCOPE_ADDRS set, and plays faults on it.\n" +
			"The program has to keep sending commands until it is ended. Drill exits 0 if its client coped, and 1 if not.\n" +
			"With no name it plays all of: " + strings.Join(drillNames(), ", ") + ".",
		Example: "  slotscope drill -- node worker.js\n  slotscope drill reshard kill --json -- python3 load.py\n  slotscope drill my-drill.lab --web -- ./service\n  slotscope drill --list kill",
		RunE:    f.run,
	}
	flags := command.Flags()
	f.addClusterFlags(command, 0)
	flags.DurationVar(&f.patience, "patience", 20*time.Second, "how long the program has to start, and to adapt to each change")
	flags.BoolVar(&f.json, "json", false, "print the report as one JSON object")
	flags.BoolVar(&f.output, "output", false, "pass the program's output on to standard error")
	flags.BoolVar(&f.list, "list", false, "print the drills as .lab files, and play nothing")
	flags.Lookup("lang").Usage = "the language of the report and the terminal UI: " + languageList()
	command.MarkFlagsMutuallyExclusive("tui", "json")
	command.MarkFlagsMutuallyExclusive("tui", "output")
	return command
}

func drillNames() (names []string) {
	for _, d := range lab.Drills() {
		names = append(names, d.Name)
	}
	return names
}

func readDrills(command *cobra.Command, names []string) (drills []lab.Drill, err error) {
	if len(names) == 0 {
		return lab.Drills(), nil
	}
	for _, name := range names {
		if i := slices.Index(drillNames(), name); i >= 0 {
			drills = append(drills, lab.Drills()[i])
			continue
		}
		file, err := readInput(command, name, lab.MaxScenarioBytes)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, unreadable(say.Errorf("there is no drill or file %q; the drills are %v", name, say.List(drillNames())))
		} else if err != nil {
			return nil, err
		}
		d, err := lab.ReadDrill(strings.TrimSuffix(filepath.Base(name), ".lab"), file)
		if err != nil {
			return nil, unreadable(say.Errorf("%s: %w", name, err))
		}
		drills = append(drills, d)
	}
	return drills, nil
}

// cluster is that of the flags, unless a drill describes its own.
func (f *drillFlags) cluster(command *cobra.Command, drills []lab.Drill) (*lab.Scenario, error) {
	scenario, err := f.scenario(command)
	own := ""
	for _, d := range drills {
		if d.Cluster == "" || d.Cluster == own || err != nil {
			continue
		}
		if own != "" {
			return nil, unreadable(say.Errorf("%s describes another cluster than an earlier drill; play it alone", d.Name))
		}
		own = d.Cluster
		scenario, err = lab.Parse([]byte(own))
	}
	return scenario, err
}

func (f *drillFlags) run(command *cobra.Command, args []string) error {
	names, words := args, []string(nil)
	if dash := command.ArgsLenAtDash(); dash >= 0 {
		names, words = args[:dash], args[dash:]
	}
	switch {
	case len(words) == 0 && !f.list:
		return errors.New("give your program after --, as in: slotscope drill -- node worker.js")
	case f.patience <= 0:
		return errors.New("--patience must be more than 0")
	case f.terminal && !isTerminal(command.OutOrStdout()):
		return errors.New("--tui needs a terminal, and the output is not one")
	}
	drills, err := readDrills(command, names)
	if err != nil {
		return err
	}
	if f.list {
		for _, d := range drills {
			fmt.Fprintf(command.OutOrStdout(), "# %s: %s\n", d.Name, strings.TrimPrefix(string(d.File), "# "))
		}
		return nil
	}
	p, err := program.Find(words)
	if err != nil {
		return unreadable(err)
	}
	scenario, err := f.cluster(command, drills)
	if err != nil {
		return err
	}
	outliveOutput()
	f.Sealed = f.web
	l, err := lab.OpenLocal(scenario, lab.Options{Watch: f.terminal || f.web, Language: languageOf(command)}, f.LocalOptions)
	if err != nil {
		return scenarioError(err)
	}
	defer l.Close()
	if err := form(command.Context(), l); err != nil {
		return err
	}
	return f.conduct(command, l, p, drills)
}

// conduct runs the program for as long as the drills last.
func (f *drillFlags) conduct(command *cobra.Command, l *lab.Lab, p *program.Program, drills []lab.Drill) error {
	driller, err := l.Driller(f.patience)
	if err != nil {
		return unreadable(err)
	}
	ready, report := readinessOf(l), newDrillReport(command, f.json || f.terminal)
	ready.warn(command)
	if f.json {
		command.SetOut(command.ErrOrStderr())
	}
	stopPage, err := f.servePage(command, l)
	if err != nil {
		return err
	}
	defer stopPage()
	if p.Stdout = &report.output; f.output {
		p.Stdout = command.ErrOrStderr()
	}
	p.Stderr = p.Stdout
	if err := p.Launch(ready.environment(f.user, f.password)); err != nil {
		return unreadable(err)
	}
	ctx, cancel := context.WithCancelCause(command.Context())
	defer cancel(nil)
	go func() {
		<-p.Ended()
		cancel(programEnded(p.Code()))
	}()
	played := make(chan error, 1)
	go func() {
		played <- report.play(ctx, driller, drills)
		cancel(nil)
	}()
	if f.terminal {
		command.SetContext(ctx)
		err = showInTerminal(command, tui.Options{Lab: l, ASCII: f.ascii})
		cancel(nil)
	}
	err = errors.Join(err, <-played)
	p.Stop()
	if err != nil {
		return scenarioError(err)
	}
	return report.end(driller.Summary(), f.json)
}
