package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// relocate moves the client port and the folder to where after has them. These
// are the changes that the machine can refuse; after an error nothing has moved.
func (n *Node) relocate(before, after *config.Settings) error {
	if err := n.moveListener(before, after); err != nil {
		n.events.Report(event.Event{Kind: event.NoEffect}, "%s cannot listen on port %d: %s", n.events.Self, after.Port, resp.Tamed(err))
		_ = n.moveListener(after, before)
		if before.Port != after.Port {
			return configSetFailed("port", "Unable to listen on this port. Check server logs.")
		}
		return configSetFailed("bind", "Failed to bind to specified addresses.")
	}
	if before.Dir == after.Dir {
		return nil
	}
	dir, err := n.moveFolder(after.Dir)
	if err != nil {
		_ = n.moveListener(after, before)
		return configSetFailed("dir", err)
	}
	after.Dir = dir
	return nil
}

// moveListener keeps the connections that are open, and the cluster bus, as Redis does.
func (n *Node) moveListener(from, to *config.Settings) error {
	rebind := !slices.Equal(from.Bind, to.Bind)
	if from.Port == to.Port && !rebind {
		return nil
	}
	n.host.Unlisten(from.Port)
	if rebind {
		n.host.Bind(to.Bind)
	}
	if to.Port == 0 {
		return nil
	}
	return n.host.Listen(to.Port, n.accept)
}

// moveFolder leaves the append-only file where it is until its next rewrite, as Redis does.
func (n *Node) moveFolder(dir string) (string, error) {
	if n.options.ChangeDir == nil {
		return "", say.Errorf("this node's files are placed by its lab")
	}
	if log := &n.persistence.log; log.current {
		if err := log.file.Open(); err != nil {
			return "", err
		}
	}
	return n.options.ChangeDir(dir)
}
