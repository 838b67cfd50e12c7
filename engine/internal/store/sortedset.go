package store

import (
	"slices"
	"sort"
)

// runMembers is the most members in one run of a sorted set.
const runMembers = 512

// Member is one element of a sorted set.
type Member struct {
	Name  string
	Score float64
}

func (m Member) before(other Member) bool {
	return m.Score < other.Score || m.Score == other.Score && m.Name < other.Name
}

// SortedSet holds members in order of score, and then of name.
type SortedSet struct {
	table[float64]
	// runs is the order, cut into pieces so that a change moves few members.
	// None is empty.
	runs [][]Member
	// ranks counts every run but the last, so a set of one run needs none.
	ranks tally
	large bool
}

// Type implements Value.
func (*SortedSet) Type() string { return "zset" }

// Encoding implements Value.
func (z *SortedSet) Encoding() string {
	if z.large {
		return "skiplist"
	}
	return "listpack"
}

// Clone implements Value.
func (z *SortedSet) Clone() Value {
	runs := make([][]Member, len(z.runs))
	for i, run := range z.runs {
		runs[i] = slices.Clone(run)
	}
	return &SortedSet{z.clone(), runs, slices.Clone(z.ranks), z.large}
}

// Score returns a member's score.
func (z *SortedSet) Score(name string) (score float64, found bool) {
	if position := z.find(name); position >= 0 {
		return z.ScoreAt(position), true
	}
	return 0, false
}

// ScoreAt returns the score at a position, which is not a rank.
func (z *SortedSet) ScoreAt(position int) float64 { return z.entries.at(position).value }

// Put adds a member or changes its score, and reports whether it is new.
func (z *SortedSet) Put(name string, score float64) bool {
	z.large = z.large || len(name) > compactElementBytes
	if score == 0 && !z.large {
		score = 0 // Redis's compact form has no negative zero.
	}
	position := z.find(name)
	if position >= 0 {
		e := z.entries.at(position)
		z.leaveOrder(Member{name, e.value})
		name, e.value = e.key, score
	} else {
		z.add(name, score)
	}
	z.enterOrder(Member{name, score})
	z.large = z.large || z.Len() > compactRankedCount
	return position < 0
}

// Delete reports whether the member was there.
func (z *SortedSet) Delete(name string) bool {
	position := z.find(name)
	if position >= 0 {
		z.leaveOrder(Member{name, z.ScoreAt(position)})
		z.remove(position)
	}
	return position >= 0
}

// Rank returns how many members come before this one.
func (z *SortedSet) Rank(name string) (rank int, found bool) {
	score, found := z.Score(name)
	if !found {
		return 0, false
	}
	return z.CountWhile(func(m Member) bool { return m.before(Member{name, score}) }), true
}

// CountWhile counts the members that are low, which must all come before the rest.
func (z *SortedSet) CountWhile(low func(Member) bool) int {
	if len(z.runs) == 0 {
		return 0
	}
	run, count := z.locate(low)
	return z.ranks.before(run) + count
}

// Range returns a copy of the members from rank from up to but not including to.
func (z *SortedSet) Range(from, to int) []Member {
	members := make([]Member, 0, max(0, to-from))
	for run, index := z.ranks.find(from); len(members) < to-from && run < len(z.runs); run, index = run+1, 0 {
		rest := z.runs[run][index:]
		members = append(members, rest[:min(len(rest), to-from-len(members))]...)
	}
	return members
}

// locate finds the first member that is not low, or the end of the last run.
func (z *SortedSet) locate(low func(Member) bool) (run, index int) {
	run = sort.Search(len(z.runs)-1, func(i int) bool { return !low(z.runs[i][len(z.runs[i])-1]) })
	return run, sort.Search(len(z.runs[run]), func(i int) bool { return !low(z.runs[run][i]) })
}

func (z *SortedSet) enterOrder(member Member) {
	if len(z.runs) == 0 {
		z.runs = [][]Member{{member}}
		return
	}
	run, index := z.locate(func(m Member) bool { return m.before(member) })
	members := slices.Insert(z.runs[run], index, member)
	if z.runs[run] = members; len(members) > runMembers {
		half := len(members) / 2
		z.runs = slices.Replace(z.runs, run, run+1, slices.Clone(members[:half]), slices.Clone(members[half:]))
		z.recount()
	} else {
		z.ranks.add(run, 1)
	}
}

func (z *SortedSet) leaveOrder(member Member) {
	run, index := z.locate(func(m Member) bool { return m.before(member) })
	if z.runs[run] = slices.Delete(z.runs[run], index, index+1); len(z.runs[run]) == 0 {
		z.runs = slices.Delete(z.runs, run, run+1)
		z.recount()
	} else {
		z.ranks.add(run, -1)
	}
}

func (z *SortedSet) recount() { z.ranks = z.ranks.recount(z.runs[:max(0, len(z.runs)-1)]) }
