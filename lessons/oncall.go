package lessons

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/say"
)

const (
	// OnCallID names the generated incidents, in lists, links and progress.
	OnCallID = "on-call"
	// Levels is the hardest level, at which two things are wrong at once.
	Levels = 3
)

//go:embed oncall.faults
var faultsFile string

// part is a section of oncall.faults: some lines of a lesson, with holes for the nodes.
type part struct {
	name  string
	tags  []string
	lines []string
}

func (p *part) is(tag string) bool { return slices.Contains(p.tags, tag) }

var parts = sync.OnceValue(func() (all []*part) {
	for _, section := range strings.Split(faultsFile, "\n== ")[1:] {
		lines := strings.Split(strings.TrimSpace(section), "\n")
		head := strings.Fields(lines[0])
		all = append(all, &part{head[0], head[1:], lines[1:]})
	}
	return all
})

func linesOf(name string) []string {
	return parts()[slices.IndexFunc(parts(), func(p *part) bool { return p.name == name })].lines
}

// NewSeed picks a seed at random among those of a level, from 1 to Levels.
func NewSeed(level int) uint64 { return SeedOfLevel(1+rand.Uint64N(99_000), level) }

// SeedOfLevel returns the first seed from this one on that has the level.
func SeedOfLevel(seed uint64, level int) uint64 {
	for levelOf(seed) != min(max(level, 1), Levels) {
		seed++
	}
	return seed
}

func levelOf(seed uint64) int { return int((seed%Levels+Levels-1)%Levels) + 1 }

// drawFaults picks what is wrong, in the order in which to repair it.
func drawFaults(random *rand.Rand, level int) []*part {
	tag := "level" + strconv.Itoa(level)
	pool := slices.DeleteFunc(slices.Clone(parts()), func(p *part) bool { return !p.is(tag) })
	for {
		a, b := random.IntN(len(pool)), random.IntN(len(pool))
		if level < Levels {
			return pool[a : a+1]
		}
		// Two faults in who owns what would not be two puzzles, but a third.
		if a < b && (!pool[a].is("topology") || !pool[b].is("topology")) {
			return []*part{pool[a], pool[b]}
		}
	}
}

// OnCall generates the incident of a seed. Seeds take the levels in turn, so
// Next is one level harder, until it starts again.
func OnCall(seed uint64) *Lesson {
	random, level := rand.New(rand.NewPCG(seed, 0x6f6e63616c6c)), levelOf(seed)
	faults := drawFaults(random, level)
	site := drawSite(random, faults)

	var setup, rest []string
	for i, fault := range faults {
		lines := site.fill(fault.lines, i)
		for _, tag := range fault.tags {
			if strings.HasPrefix(tag, "says-") && !slices.ContainsFunc(faults[:i], func(p *part) bool { return p.is(tag) }) {
				lines = append(site.fill(linesOf(tag), i), lines...)
			}
		}
		isSetup := func(line string) bool { return strings.HasPrefix(line, "setup:") }
		// What has to be repaired first would get in the way of breaking the other.
		setup = append(slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !isSetup(line) }), setup...)
		rest = append(rest, slices.DeleteFunc(lines, isSetup)...)
	}
	file := strings.Join(slices.Concat(linesOf("opening"), setup, rest, linesOf("site-"+site.shape), linesOf("closing")), "\n")
	task := say.New("Find the cause, name it, and repair it.")
	if len(faults) > 1 {
		task = say.New("Two things are wrong: find, name and repair both.")
	}
	file = strings.NewReplacer("@task", English.in(task), "@zh-task", Chinese.in(task), "@seed", fmt.Sprint(seed), "@level", fmt.Sprint(level), "@start", site.start(), "@goal", site.goal()).Replace(file)
	lesson, err := Parse([]byte(file))
	if err != nil {
		panic(fmt.Sprintf("oncall.faults, seed %d: %v", seed, err))
	}
	lesson.seed, lesson.level = fmt.Sprint(seed), level
	lesson.next = func() *Lesson { return OnCall(seed + 1) }
	return lesson
}

// withOnCall puts the generated incidents after the written ones.
func withOnCall(entries []Entry, lang Language) []Entry {
	l, at := OnCall(1), len(entries)
	for i, entry := range entries {
		if entry.Kind == Incident {
			at = i + 1
		}
	}
	return slices.Insert(entries, at, Entry{
		ID: l.ID, Track: lang.Label(l.track), Title: l.title.in(lang), Summary: l.summary.in(lang), Steps: len(l.steps), Kind: l.kind, Minutes: l.minutes, Recommended: l.core,
	})
}
