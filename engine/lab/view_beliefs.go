package lab

import "github.com/slotscope/slotscope/engine/lab/internal/fleet"

// mistaken reports whether a belief about a node's health is false.
func mistaken(observer, subject *fleet.Member, belief fleet.Belief) bool {
	if belief == fleet.BeliefOK {
		return !subject.Running() && observer != subject
	}
	return belief != fleet.BeliefUnknown && belief != fleet.BeliefHandshake && subject.Running()
}

// Beliefs is who thinks what about whom.
type Beliefs struct {
	Nodes []string `json:"nodes"`
	// Rows[i][j] is what Nodes[i] thinks of Nodes[j]. The row is empty for a
	// killed node, and for a data node outside cluster mode, which judges nobody.
	Rows [][]Belief `json:"rows"`
	// Wrong lists the cells, as row and column, that are not the truth.
	Wrong [][2]int `json:"wrong"`
}

// Beliefs returns the matrix for the first 200 nodes.
func (l *Lab) Beliefs() Beliefs {
	defer l.lock()()
	if l.blind() {
		return Beliefs{[]string{}, [][]Belief{}, [][2]int{}}
	}
	r := l.run
	nodes := r.Members.Where(func(m *fleet.Member) bool { return !m.Removed })
	nodes = nodes[:min(len(nodes), fleet.MaxMatrix)]
	matrix := Beliefs{Nodes: fleet.NamesOf(nodes), Rows: make([][]Belief, len(nodes)), Wrong: [][2]int{}}
	for i, observer := range nodes {
		matrix.Rows[i] = []Belief{}
		opinions := r.Members.BeliefsOf(observer)
		if len(opinions) == 0 {
			continue
		}
		for j, subject := range nodes {
			belief := opinions[subject].Belief()
			if matrix.Rows[i] = append(matrix.Rows[i], Belief(belief)); mistaken(observer, subject, belief) {
				matrix.Wrong = append(matrix.Wrong, [2]int{i, j})
			}
		}
	}
	return matrix
}
