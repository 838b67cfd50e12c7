package procedure

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// gossipPatience is how long news is given to reach every node.
	gossipPatience = 60 * time.Second
	// settlePatience is how long a disagreement is taken for news on its way.
	settlePatience = 5 * time.Second
	lookEvery      = 100 * time.Millisecond
)

// Operator carries procedures out.
type Operator struct {
	client.Caller
	// User and Password are what one node logs in to another with, for MIGRATE.
	User, Password string
	// Hosts gives the IP of a host name that nodes announce, since CLUSTER MEET takes no name.
	Hosts map[string]string
	// Tell hears each step as a sentence.
	Tell func(say.Message)
	// Confirm, if set, is shown the plan before anything changes. False ends
	// the procedure with ErrDeclined.
	Confirm func(plan []say.Message) bool
}

// ErrDeclined is the end of a procedure whose plan was not accepted.
var ErrDeclined = say.Errorf("the plan was not accepted, and nothing was changed")

func (o *Operator) tell(format string, args ...any) { o.Tell(say.New(format, args...)) }

func (o *Operator) confirm(plan []say.Message) error {
	if o.Confirm != nil && !o.Confirm(plan) {
		return ErrDeclined
	}
	return nil
}

// send pipelines commands to a node, and fails on the first error reply.
func (o *Operator) send(n *Node, commands ...[]string) ([]resp.Value, error) {
	if len(commands) == 0 {
		return nil, nil
	}
	replies, err := o.Pipeline(n.Addr, commands...)
	if err != nil {
		return nil, say.Errorf("%s: %w", n, err)
	}
	for i, reply := range replies {
		if err := reply.Err(); err != nil {
			// Only the name is told: MIGRATE carries a password.
			return replies, say.Errorf("%s refused %s: %w", n, strings.Join(commands[i][:min(2, len(commands[i]))], " "), Explain(err))
		}
	}
	return replies, nil
}

func (o *Operator) do(n *Node, command ...string) error {
	_, err := o.send(n, command)
	return err
}

// poll looks until it finds no flaw, or until the deadline. It returns the flaw that is left.
func (o *Operator) poll(deadline host.Time, look func() (flaw say.Message, err error)) (say.Message, error) {
	for {
		if flaw, err := look(); err != nil || flaw.IsZero() || o.Now() >= deadline {
			return flaw, err
		}
		if err := o.Sleep(lookEvery); err != nil {
			return say.Message{}, err
		}
	}
}

// await surveys the cluster until flaw finds nothing. After the patience runs
// out it returns the last survey, and the flaw as an error.
func (o *Operator) await(seed host.Addr, patience time.Duration, flaw func(*Survey) say.Message) (s *Survey, err error) {
	left, err := o.poll(o.Now().Add(patience), func() (none say.Message, err error) {
		if s, err = Take(o, seed); err != nil {
			return none, err
		}
		return flaw(s), nil
	})
	switch {
	case err != nil:
		return nil, err
	case !left.IsZero():
		return s, say.Errorf("%v", left)
	}
	return s, nil
}

func firstDispute(s *Survey) say.Message {
	if disputes := s.Disputes(); len(disputes) > 0 {
		return say.New("%s still disagrees about %s", disputes[0].Node, DescribeSlots(disputes[0].Slots))
	}
	return say.Message{}
}

// Settled surveys a cluster once its nodes agree, or have had the time to.
func (o *Operator) Settled(seed host.Addr) (*Survey, error) {
	s, err := o.await(seed, settlePatience, firstDispute)
	if s != nil {
		return s, nil
	}
	return nil, err
}

// sound surveys a cluster, and refuses one in which slots cannot safely move.
func (o *Operator) sound(seed host.Addr) (*Survey, error) {
	s, err := o.Settled(seed)
	if err != nil {
		return nil, err
	}
	if problems := s.Problems(); len(problems) > 0 {
		return nil, say.Errorf("the cluster needs a fix first: %s", say.Join("%v; %v", problems))
	}
	return s, nil
}
