package sim

import "github.com/slotscope/slotscope/engine/internal/host"

// Resolve knows one name: every simulated process lives on this machine.
func (p *process) Resolve(name string) (ip string, found bool) { return host.ResolveLocal(name) }
