package lessons

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// trialSeeds are none that the learner's own cluster has had.
var trialSeeds = []uint64{101, 102, 103}

// challenge is what a step's design is put through. The learner sees none of it beforehand.
type challenge struct {
	// under runs before the design, as its workload.
	under []string
	// The design's commands are sent for each of so many numbers, in place of word.
	word   string
	copies int
	rounds []*round
}

// round is some trials, and what is measured after each of them.
type round struct {
	trials   []*goal
	measures []*goal
}

// measureForm is a condition on a number, whose bound is the par.
var measureForm = regexp.MustCompile(`^\S.* (<=|>=) (\d+)$`)

// reading is the worst value of one measure, and the run that gave it.
type reading struct {
	measure, trial *goal
	value, par     int
	// excess is how far it is on the wrong side of par, and is not positive if it meets it.
	excess int
	run    *lab.Scenario
	at     time.Duration
}

var timed = regexp.MustCompile(`^at (\S+) ?(.*)$`)

// designOf is what the learner has done, as statements for a cluster of another seed.
func designOf(in *lab.Lab) (design []string) {
	// What a person does slowly is given time to take effect, and no more.
	const longestPause = 3 * time.Second
	_, done, _ := strings.Cut(in.Save().String(), "curtain\n")
	for _, n := range in.View("").Nodes {
		if len(n.ID) == 40 {
			done = strings.ReplaceAll(done, n.ID, "$"+n.Name)
		}
	}
	var last time.Duration
	for line := range strings.Lines(done) {
		line = strings.TrimSpace(line)
		if match := timed.FindStringSubmatch(line); match != nil {
			at, _ := time.ParseDuration(match[1])
			if pause := min(at-last, longestPause); len(design) > 0 && pause >= 10*time.Millisecond {
				design = append(design, fmt.Sprintf("wait %dms", pause.Milliseconds()))
			}
			last, line = at, match[2]
		}
		// The workload is the trial's to choose.
		if verb, _, _ := strings.Cut(strings.ToLower(line), " "); !slices.Contains([]string{"", "traffic", "fill", "curtain", "baseline"}, verb) {
			design = append(design, line)
		}
	}
	return design
}

// forEveryone repeats a design's commands with other numbers, as an application would.
func (c *challenge) forEveryone(design []string) []string {
	const mostCommands = 30
	commands := slices.DeleteFunc(slices.Clone(design), func(line string) bool { return !strings.Contains(line, ">") })
	commands = commands[max(0, len(commands)-mostCommands):]
	for n := range c.copies {
		for _, command := range commands {
			design = append(design, strings.ReplaceAll(command, c.word, strconv.Itoa(1000+n)))
		}
	}
	return design
}

// tryDesign plays a design through every trial, on every seed, and keeps the worst of each measure.
func (s *step) tryDesign(ctx context.Context, design []string) (worst []*reading, err error) {
	design = s.challenge.forEveryone(design)
	for _, r := range s.challenge.rounds {
		readings := make([]*reading, len(r.measures))
		for _, trial := range r.trials {
			for _, seed := range trialSeeds {
				if err := s.playTrial(ctx, design, seed, trial, r.measures, readings); err != nil {
					return nil, err
				}
			}
		}
		worst = append(worst, readings...)
	}
	return worst, nil
}

func (s *step) playTrial(ctx context.Context, design []string, seed uint64, trial *goal, measures []*goal, worst []*reading) error {
	l := lab.Open(s.cluster(), lab.Options{Seed: &seed})
	defer l.Close()
	err := l.Finish(ctx)
	if err == nil {
		err = l.Exec(ctx, script(s.challenge.under))
	}
	l.CountFromNow()
	from := l.Clock().NowMs
	for _, statement := range design {
		// One that failed at the console did not stop the next either.
		_ = l.Exec(ctx, script([]string{statement}))
	}
	if len(s.challenge.under) == 0 {
		_ = l.Exec(ctx, script([]string{"wait 2s"}))
		l.CountFromNow()
		from = l.Clock().NowMs
	}
	if err == nil {
		err = l.Exec(ctx, script(strings.Split(trial.condition, routeJoint)))
	}
	for i := 0; i < len(measures) && err == nil; i++ {
		r := &reading{measure: measures[i], trial: trial}
		if err = r.take(l); err == nil && (worst[i] == nil || r.excess > worst[i].excess) {
			r.run, r.at, worst[i] = l.Save(), firstTrouble(l, from), r
		}
	}
	if err != nil {
		return say.Errorf("the design could not be put to its trial: %w", err)
	}
	return nil
}

func (r *reading) take(l *lab.Lab) error {
	verdict, err := l.Check(r.measure.condition)
	if err != nil {
		return err
	}
	form := measureForm.FindStringSubmatch(r.measure.condition)
	if len(verdict.Have.Args) == 2 {
		r.value, err = strconv.Atoi(fmt.Sprint(verdict.Have.Args[1]))
	}
	if len(verdict.Have.Args) != 2 || err != nil {
		return say.Errorf("%q does not measure one number", r.measure.condition)
	}
	r.par, _ = strconv.Atoi(form[2])
	if r.excess = r.value - r.par; form[1] == ">=" {
		r.excess = -r.excess
	}
	return nil
}

// firstTrouble is just before the first bad event of a trial, or else its start.
func firstTrouble(l *lab.Lab, fromMs float64) time.Duration {
	const leadMs = 500
	for _, mark := range l.Marks() {
		if mark.Tone == "bad" && float64(mark.TimeMs) >= fromMs-1 {
			fromMs = float64(mark.TimeMs - leadMs)
			break
		}
	}
	return time.Duration(fromMs * float64(time.Millisecond))
}
