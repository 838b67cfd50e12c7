package procedure

import (
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// functionsFor returns the FUNCTION DUMP that a new master needs, since functions
// do not move with slots. It is empty if there are none, or the server is too old to have any.
func (o *Operator) functionsFor(newcomer, member *Node) (string, error) {
	replies, err := o.send(member, []string{"FUNCTION", "LIST"}, []string{"FUNCTION", "DUMP"})
	if err != nil && replies != nil && strings.Contains(err.Error(), "unknown command") || err == nil && len(replies[0].Items) == 0 {
		return "", nil
	} else if err != nil {
		return "", err
	}
	own, err := o.send(newcomer, []string{"FUNCTION", "LIST"})
	if err == nil && len(own[0].Items) > 0 {
		err = say.Errorf("%s has functions of its own, which the cluster's could clash with; send it FUNCTION FLUSH first", newcomer)
	}
	return replies[1].Str, err
}
