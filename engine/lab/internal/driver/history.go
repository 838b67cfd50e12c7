package driver

import "slices"

// TypedSoFar lists the typed statements that this pass has started.
func (d *Driver) TypedSoFar() []*Statement {
	var statements []*Statement
	for _, j := range d.history {
		if j.source == typed {
			statements = append(statements, j.Statement.startedAt(j.began))
		}
	}
	return statements
}

// past writes what has been started as statements that will start it again at
// the same times. The script is kept as written up to the first interference.
func (d *Driver) past() []*Statement {
	plain := slices.IndexFunc(d.history, func(j *Job) bool { return j.source == typed })
	interfered := d.Now()
	if plain < 0 {
		plain = len(d.history)
	} else {
		interfered = d.history[plain].began
	}
	var statements []*Statement
	for i, j := range d.history {
		if awaited := !j.Statement.Background || j.Statement.Passive; i < plain && awaited && (j.pending || j.cancelled || j.ended > interfered) {
			plain = i
		}
		if i < plain {
			statements = append(statements, j.Statement)
		} else if !j.Statement.Passive {
			statements = append(statements, j.Statement.startedAt(j.began))
		}
	}
	return statements
}

// Typed is TypedSoFar, followed by what is still to be replayed.
func (d *Driver) Typed() []*Statement { return append(d.TypedSoFar(), d.replayed.statements...) }

// Fork drops what is still to be played, and returns the past as a script.
func (d *Driver) Fork() []*Statement {
	d.script.Cancel()
	d.replayed.Cancel()
	d.script.statements, d.replayed.statements = nil, nil
	script := d.past()
	// All of it is script from now on.
	d.history = make([]*Job, len(script))
	for i, s := range script {
		d.history[i] = &Job{Fleet: d.Fleet, driver: d, Statement: s, began: s.At, ended: s.At}
	}
	return script
}

// Transcript returns statements that replay the run exactly, followed by what
// has not been reached of the script.
func (d *Driver) Transcript(script []*Statement) []*Statement {
	if len(d.TypedSoFar()) == 0 && !d.script.done {
		return script
	}
	statements := d.past()
	if j := d.script.job; j != nil && j.pending && j.reached == nil && j.Statement.Passive {
		statements = append(statements, PauseUntil(j.deadline.Sub(d.Started)))
	} else {
		statements = append(statements, PauseUntil(d.Now()))
		if j != nil && j.pending && j.Statement.Passive {
			statements = append(statements, j.Statement)
		}
	}
	if !d.script.done {
		statements = append(statements, d.script.statements...)
	}
	return statements
}
