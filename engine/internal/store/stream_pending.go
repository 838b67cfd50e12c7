package store

import (
	"iter"
	"slices"
	"sort"
)

// Pending is an entry that a consumer has been given and has not acknowledged.
// The entry itself may have been deleted since.
type Pending struct {
	ID                      StreamID
	Owner                   *Consumer
	DeliveredMs, Deliveries int64
}

// runPending is the most in one run of a PendingList.
const runPending = 256

// PendingList is in order of ID. Its Group changes it.
type PendingList struct {
	// runs cut the order into pieces, so that a change moves few. None is empty.
	runs  [][]*Pending
	count int
}

// Len counts the list.
func (l *PendingList) Len() int { return l.count }

// Ends returns the lowest and highest ID of a list that is not empty.
func (l *PendingList) Ends() (low, high StreamID) {
	last := l.runs[len(l.runs)-1]
	return l.runs[0][0].ID, last[len(last)-1].ID
}

// locate finds the first that is not before id, or the end of the last run.
func (l *PendingList) locate(id StreamID) (run, index int) {
	run = sort.Search(len(l.runs)-1, func(i int) bool { return !l.runs[i][len(l.runs[i])-1].ID.Before(id) })
	return run, sort.Search(len(l.runs[run]), func(i int) bool { return !l.runs[run][i].ID.Before(id) })
}

// Seek returns the first that is not before id, or nil.
func (l *PendingList) Seek(id StreamID) *Pending {
	if l.count > 0 {
		if run, index := l.locate(id); index < len(l.runs[run]) {
			return l.runs[run][index]
		}
	}
	return nil
}

// Get returns nil for an ID that is not pending.
func (l *PendingList) Get(id StreamID) *Pending {
	if p := l.Seek(id); p != nil && p.ID == id {
		return p
	}
	return nil
}

// From yields those that are not before id. The list may not change meanwhile.
func (l *PendingList) From(id StreamID) iter.Seq[*Pending] {
	return func(yield func(*Pending) bool) {
		if l.count == 0 {
			return
		}
		for run, index := l.locate(id); run < len(l.runs); run, index = run+1, 0 {
			for _, p := range l.runs[run][index:] {
				if !yield(p) {
					return
				}
			}
		}
	}
}

func (l *PendingList) add(p *Pending) {
	if l.count++; l.count == 1 {
		l.runs = [][]*Pending{{p}}
		return
	}
	run, index := l.locate(p.ID)
	items := slices.Insert(l.runs[run], index, p)
	if l.runs[run] = items; len(items) > runPending {
		half := len(items) / 2
		l.runs = slices.Replace(l.runs, run, run+1, slices.Clone(items[:half]), slices.Clone(items[half:]))
	}
}

// delete takes an ID that is in the list.
func (l *PendingList) delete(id StreamID) {
	l.count--
	run, index := l.locate(id)
	if l.runs[run] = slices.Delete(l.runs[run], index, index+1); len(l.runs[run]) == 0 {
		l.runs = slices.Delete(l.runs, run, run+1)
	}
}
