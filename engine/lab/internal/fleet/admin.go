package fleet

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// adminTimeout allows for a MIGRATE of large keys.
const adminTimeout = 15 * time.Second

// Admin is the operator: one client that runs procedures one after another.
type Admin struct {
	fleet  *Fleet
	worker *client.Worker
	// queue holds the title of the procedure under way, and then of those that wait for it.
	queue []string
	// causes holds the event of the statement behind each of them.
	causes []int
}

// Go queues a procedure. done is given what work returns.
func (a *Admin) Go(title string, work func(client.Caller) (say.Message, error), done func(say.Message, error)) {
	if a.worker == nil {
		a.worker = a.fleet.Clients.newWorker(syntax.AdminName, syntax.AdminName, adminTimeout)
	}
	a.queue, a.causes = append(a.queue, title), append(a.causes, a.fleet.Log.Latest(event.Ref{Kind: event.Statement}))
	a.worker.Go(func() {
		a.worker.Password = a.fleet.Clients.Password()
		outcome, err := work(a.worker)
		a.queue, a.causes = slices.Delete(a.queue, 0, 1), slices.Delete(a.causes, 0, 1)
		a.fleet.Ledger.CallForAudit()
		done(outcome, err)
	})
}

// Busy returns the title of the procedure under way, or nothing.
func (a *Admin) Busy() string {
	if len(a.queue) == 0 {
		return ""
	}
	return a.queue[0]
}

// Interrupt stops the procedure under way where it stands.
func (a *Admin) Interrupt() error {
	if len(a.queue) == 0 {
		return syntax.Mistakef("no procedure is running")
	}
	a.worker.Interrupt()
	return nil
}

// EntryPoint is a node that can tell a procedure about the cluster.
func (a *Admin) EntryPoint() (*Member, error) {
	if err := a.fleet.NeedsCluster(say.New("this##statement")); err != nil {
		return nil, err
	}
	var best *Member
	known := 0
	for _, m := range a.fleet.Members.Running() {
		if c := m.Status().Cluster; c != nil && c.Known > known && !a.fleet.Network.apart(syntax.AdminName, m.Name) {
			best, known = m, c.Known
		}
	}
	if best == nil {
		return nil, say.Errorf("no node can be reached")
	}
	return best, nil
}
