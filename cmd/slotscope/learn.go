package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui"
)

type learnFlags struct {
	tui.Options
	lang, check, imported          string
	list, asJSON, solution, export bool
	seed                           uint64
	level                          int
}

func learnCommand() *cobra.Command {
	var f learnFlags
	command := &cobra.Command{
		Use:   "learn [ID|FILE]",
		Short: "Take the guided lessons",
		Long:  "Learn plays a lesson beside a live cluster: a built-in one by its id, or a .lesson file of your own.",
		Example: `  slotscope learn
  slotscope learn crossslot --lang zh
  slotscope learn on-call --level 2
  slotscope learn moved --solution > answer.lab && slotscope learn moved --check answer.lab`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
		ValidArgsFunction: func(*cobra.Command, []string, string) (ids []string, _ cobra.ShellCompDirective) {
			for _, entry := range lessons.List(localLanguage()) {
				ids = append(ids, cobra.CompletionWithDesc(entry.ID, entry.Title))
			}
			return ids, cobra.ShellCompDirectiveDefault
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.lang, "lang", "", languageList()+" (default: by your locale)")
	flags.BoolVar(&f.list, "list", false, "list the lessons")
	flags.BoolVar(&f.asJSON, "json", false, "with --list, print a JSON array")
	flags.BoolVar(&f.solution, "solution", false, "print the statements that solve the lesson")
	flags.StringVar(&f.check, "check", "", "judge the statements in this `FILE`, and exit 1 unless they solve the lesson")
	flags.Uint64Var(&f.seed, "seed", 1, "which incident on-call is; otherwise, with --check, the simulator's seed")
	flags.IntVar(&f.level, "level", 1, "how hard on-call is, from 1 to 3; with --seed, the first such incident from there on")
	flags.BoolVar(&f.export, "export", false, "print your progress")
	flags.StringVar(&f.imported, "import", "", "add the progress in this `FILE` to yours")
	flags.BoolVar(&f.ASCII, "ascii", false, "draw with plain characters only")
	command.MarkFlagsMutuallyExclusive("list", "solution", "check", "export", "import")
	return command
}

func localLanguage() lessons.Language {
	return lessons.LanguageOf(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG")))
}

func (f *learnFlags) run(command *cobra.Command, args []string) (err error) {
	if f.Language = localLanguage(); f.lang != "" {
		if _, known := say.Match(f.lang); !known {
			return fmt.Errorf("--lang is %s, not %q", languageList(), f.lang)
		}
		f.Language = lessons.LanguageOf(f.lang)
	}
	if len(args) == 1 {
		if f.Lesson, err = findLesson(command, args[0]); err != nil {
			return err
		}
	}
	if err := f.chooseIncident(command, args); err != nil {
		return err
	}
	out := command.OutOrStdout()
	switch {
	case f.export || f.imported != "":
		return f.exchangeProgress(command)
	case (f.solution || f.check != "") && f.Lesson == nil:
		return errors.New("name the lesson; --list shows the ids")
	case f.solution:
		_, err = io.WriteString(out, f.Lesson.Solution(f.Language))
		return failed(err)
	case f.check != "":
		return f.judge(command)
	case f.asJSON:
		return failed(json.NewEncoder(out).Encode(lessons.List(f.Language)))
	case f.list || f.Lesson == nil && !isTerminal(out):
		listLessons(out, f.Language)
		return nil
	}
	f.Learn = true
	return showInTerminal(command, f.Options)
}

// chooseIncident gives a new incident to play, and always the same one to solve or check.
func (f *learnFlags) chooseIncident(command *cobra.Command, args []string) error {
	given := command.Flags().Changed
	onCall := len(args) == 1 && strings.EqualFold(args[0], lessons.OnCallID)
	switch {
	case given("level") && (!onCall || f.level < 1 || f.level > lessons.Levels):
		return fmt.Errorf("--level is for %s, and goes from 1 to %d", lessons.OnCallID, lessons.Levels)
	case !onCall:
		return nil
	case !given("seed") && !f.solution && f.check == "":
		f.seed = lessons.NewSeed(f.level)
	case given("level"):
		f.seed = lessons.SeedOfLevel(f.seed, f.level)
	}
	f.Lesson = lessons.OnCall(f.seed)
	return nil
}

func findLesson(command *cobra.Command, name string) (*lessons.Lesson, error) {
	if lesson := lessons.Find(name); lesson != nil {
		return lesson, nil
	}
	if _, err := os.Stat(name); err != nil && name != "-" {
		return nil, unreadable(say.Errorf(`there is no lesson or file %q; "slotscope learn --list" shows the ids`, name))
	}
	file, err := readInput(command, name, lessons.MaxBytes)
	if err != nil {
		return nil, err
	}
	lesson, err := lessons.Parse(file)
	if err != nil {
		return nil, unreadable(fmt.Errorf("%s: %w", name, err))
	}
	return lesson, nil
}

func listLessons(out io.Writer, lang lessons.Language) {
	// A list without scores is still a list.
	var progress lessons.Progress
	if file, err := lessons.UserProgress(); err == nil {
		progress, _ = file.Peek()
	}
	track := ""
	for _, entry := range lessons.List(lang) {
		if entry.Track != track {
			track = entry.Track
			fmt.Fprintln(out, track)
		}
		mark := " "
		if entry.Recommended {
			mark = "*"
		}
		fmt.Fprintf(out, "%s %-18s %s (%s)\n", mark, entry.ID, entry.Title, entry.Facts(lang, progress))
	}
	fmt.Fprintln(out, say.New("* marks the recommended path").In(say.Language(lang)))
}

func (f *learnFlags) judge(command *cobra.Command) error {
	attempt, err := readScenario(command, f.check)
	if err != nil {
		return err
	}
	shown := newProgress(command)
	warn := func(e lab.Event) {
		if e.Kind == "warning" {
			fmt.Fprintln(command.ErrOrStderr(), "slotscope:", say.New("warning: %s", e.Text).In(say.Language(f.Language)))
		}
	}
	var score *lessons.Score
	err = shown.simulate(command.Context(), func() (err error) {
		score, err = f.Lesson.Grade(command.Context(), attempt.Scenario, f.Language, func(s *lab.Scenario) (*lab.Lab, error) {
			return lab.Open(s, lab.Options{Seed: &f.seed, OnEvent: warn, OnProgress: shown.task}), nil
		})
		return err
	})
	if err == nil {
		fmt.Fprintln(command.OutOrStdout(), f.Language.Label("Solved: every goal is met."))
	}
	if score != nil {
		fmt.Fprintln(command.OutOrStdout(), score.Text(f.Language))
	}
	return failed(err)
}

func (f *learnFlags) exchangeProgress(command *cobra.Command) error {
	file, err := lessons.UserProgress()
	if err != nil {
		return failed(err)
	}
	if f.export {
		progress, err := file.Load()
		if err == nil {
			_, err = command.OutOrStdout().Write(progress.Marshal())
		}
		return failed(err)
	}
	data, err := readInput(command, f.imported, lessons.MaxBytes)
	if err != nil {
		return err
	}
	progress, err := lessons.ParseProgress(data)
	if err != nil {
		return unreadable(fmt.Errorf("%s: %w", f.imported, err))
	}
	return failed(file.Merge(progress))
}
