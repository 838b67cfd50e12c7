package conduct

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

// longestGap is the most that a silence adds to the program's own time.
const longestGap = 250 * time.Millisecond

// Judge follows one program through its drills. A drill is Begin, a spell of
// ordinary traffic, Strike, then Recovered and Conclude for each change, and End.
type Judge struct {
	// now is the time of the last observation, and active the program's own time.
	now, active time.Duration
	habits      habits
	usual       *Baseline
	// stage is nil until the drill strikes.
	stage    *stage
	findings []Finding
	// absences are judged at the drill's end, when a node that has come back may have more to tell.
	absences []*comeback
}

// stage lasts from a blow to the verdict on it.
type stage struct {
	redirects redirects
	storms    storms
	// These are nil until the cluster has recovered.
	change   *Change
	learning *learning
	comeback *comeback
}

// New returns a judge that has seen nothing.
func New() *Judge { return &Judge{habits: newHabits(), usual: newBaseline()} }

// Begin starts a drill, and returns the traffic that is seen until Strike.
func (j *Judge) Begin() *Baseline {
	j.usual, j.stage, j.findings, j.absences = newBaseline(), nil, nil, nil
	return j.usual
}

// Strike ends the ordinary traffic.
func (j *Judge) Strike() { j.stage = &stage{redirects: newRedirects(), storms: newStorms(j.usual)} }

// See takes the next observation.
func (j *Judge) See(o Observation) {
	j.now, j.active = o.At, j.active+min(o.At-j.now, longestGap)
	for _, absence := range j.absences {
		absence.seeLater(&o, j.habits.conns[conn{o.Node, o.Conn}] != nil)
	}
	j.habits.see(&o)
	s := j.stage
	if s == nil {
		j.usual.see(&o)
		return
	}
	s.storms.see(&o)
	arrival := s.redirects.see(&o, j.active)
	if s.change != nil {
		s.learning.see(&o, arrival, j.active)
		s.comeback.see(&o)
	}
}

// Recovered says that the cluster has served again since a time, and how it differs.
func (j *Judge) Recovered(at time.Duration, change Change) {
	s := j.stage
	s.change, s.learning, s.comeback = &change, &learning{change: &change, since: j.active}, &comeback{change: &change, usual: j.usual, since: at}
}

// Concerns reports whether the program's ordinary traffic touches a change.
func (j *Judge) Concerns(change *Change) bool {
	return slices.ContainsFunc([]*slot.Set{&change.Moved, &change.Open, &change.Cut}, func(slots *slot.Set) bool { return j.usual.In(slots) > 0 })
}

// Missing reports whether the program has yet to come back to the slots that were cut off.
func (j *Judge) Missing() bool { return j.stage.change != nil && j.stage.comeback.missing() }

// Satisfied reports whether waiting longer would add nothing to the verdict.
func (j *Judge) Satisfied() bool {
	s := j.stage
	r := &s.redirects
	switch {
	case r.ignored("MOVED", j.active).count >= enough:
		return true
	case s.change.Open.Len() > 0 && !r.askingIsClear(j.active), s.comeback.missing():
		return false
	case s.change.Moved.Len() == 0:
		return true
	case s.comeback.byReplicas >= tooMany && s.comeback.excused() && r.moved == 0:
		return true
	case j.habits.keepsNoMap():
		return r.followed >= enough
	}
	// A lone MOVED is either followed or given up before long.
	return s.learning.isClear(j.active) && (r.followed > 0 || !r.awaits("MOVED", j.active))
}

// Conclude gives the verdict on a change, after waiting so long for the program.
func (j *Judge) Conclude(waited time.Duration) {
	s := j.stage
	if s.comeback.waited = waited; s.comeback.missing() {
		j.absences = append(j.absences, s.comeback)
	} else {
		j.add(s.comeback.returned()...)
		moved := s.redirects.judgeMoved(j.active)
		j.add(moved...)
		if s.change.Moved.Len() > 0 && !Blames(moved) {
			j.add(s.learning.judge(j.habits.keepsNoMap() && s.redirects.followed > 0, s.comeback.byReplicas > 0)...)
		}
	}
	j.add(s.redirects.judgeAsk(j.active, s.change.Open.Len() > 0)...)
	j.add(s.storms.judge()...)
	j.Strike()
}

// Absent reports whether the program failed to come back at some point of the drill.
func (j *Judge) Absent() bool { return len(j.absences) > 0 }

// End returns the drill's findings.
func (j *Judge) End() []Finding {
	for _, absence := range j.absences {
		j.add(absence.judge())
	}
	if j.stage != nil {
		j.add(j.stage.storms.judge()...)
	}
	return j.findings
}

// add keeps the first finding of each kind.
func (j *Judge) add(findings ...Finding) {
	for _, f := range findings {
		if !slices.ContainsFunc(j.findings, func(had Finding) bool { return had.Kind == f.Kind }) {
			j.findings = append(j.findings, f)
		}
	}
}

// Blames reports whether any finding is a fault.
func Blames(findings []Finding) bool { return Has(findings, Fault) }

// Has reports whether any finding is of a level.
func Has(findings []Finding, level Level) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Level == level })
}
