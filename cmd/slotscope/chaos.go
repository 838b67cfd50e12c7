package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/chaos"
)

func chaosCommand() *cobra.Command {
	var (
		options = chaos.Options{Workers: runtime.GOMAXPROCS(0)}
		folder  string
		asJSON  bool
	)
	command := &cobra.Command{
		Use:   "chaos",
		Short: "Throw random faults at simulated clusters, and check Redis's promises",
		Long: "Chaos derives a cluster or Sentinel groups, traffic and faults from each seed, and checks what Redis promises.\n" +
			"A seed that breaks a promise is shrunk to a short .lab file, and the exit code is 1.",
		Example: "  slotscope chaos --seeds 1000\n  slotscope chaos --first-seed 4711 --seeds 1",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if options.Seeds < 1 {
				return errors.New("--seeds must be at least 1")
			}
			if !slices.Contains([]string{"", "cluster", "sentinel"}, options.Shape) {
				return fmt.Errorf("--shape must be cluster or sentinel, not %q", options.Shape)
			}
			if options.Dialect != "" && !slices.Contains(chaos.Dialects(), options.Dialect) {
				return fmt.Errorf("--dialect must be one of %s, not %q", strings.Join(chaos.Dialects(), ", "), options.Dialect)
			}
			shown := newProgress(command)
			options.Progress = func(s chaos.Summary) { shown.tell(fmt.Sprintf("%d of %d seeds", s.Seeds, options.Seeds)) }
			summary, err := chaos.Search(command.Context(), options)
			err = shown.end(err)
			out := command.OutOrStdout()
			if asJSON {
				err = errors.Join(err, json.NewEncoder(out).Encode(summary))
			} else {
				err = errors.Join(err, reportChaos(out, summary, folder))
			}
			if err == nil && len(summary.Violations) > 0 {
				return errReported
			}
			return failed(err)
		},
	}
	flags := command.Flags()
	flags.IntVar(&options.Seeds, "seeds", 100, "how many seeds to try")
	flags.Uint64Var(&options.FirstSeed, "first-seed", 1, "the seed to start from")
	flags.StringVar(&options.Shape, "shape", "", "try only cluster or only sentinel (by default every tenth seed is sentinel)")
	flags.StringVar(&options.Dialect, "dialect", "", "try only redis-7.0, valkey-8 or mixed (by default each of the last two has one seed in ten)")
	flags.BoolVar(&options.KeepGoing, "keep-going", false, "go on after a seed has failed")
	flags.BoolVar(&options.NoShrink, "no-shrink", false, "keep a failing seed's whole run, which is quicker than shortening it")
	flags.StringVar(&folder, "out", ".", "the folder for the .lab files of failing seeds")
	flags.BoolVar(&asJSON, "json", false, "print the summary as JSON, with the scenarios in it, and write no file")
	return command
}

func reportChaos(out io.Writer, s chaos.Summary, folder string) error {
	fmt.Fprintf(out, "%d seeds (%d with Sentinel), %v simulated: %d faults, %d elections won, %d manual failovers, %d reshards\n",
		s.Seeds, s.SentinelSeeds, (time.Duration(s.SimulatedMs) * time.Millisecond).Round(time.Second), s.Faults, s.Elections, s.ManualFailovers, s.Reshards)
	fmt.Fprintf(out, "%d writes acknowledged; %d keys lost their last one, each for a cause that Redis also has\n", s.AckedWrites, s.LostWrites)
	if len(s.Violations) == 0 {
		fmt.Fprintln(out, "no promise was broken")
	}
	for _, v := range s.Violations {
		path := filepath.Join(folder, fmt.Sprintf("chaos-%d.lab", v.Seed))
		fmt.Fprintf(out, "seed %d breaks %s: %s\n", v.Seed, v.Rule, v.Text)
		if err := errors.Join(os.MkdirAll(folder, 0o777), os.WriteFile(path, []byte(v.Scenario), 0o666)); err != nil {
			return err
		}
		fmt.Fprintf(out, "  watch it: slotscope %s\n", path)
	}
	return nil
}
