//go:build !js

package admin

import (
	"context"
	"errors"
	"net/netip"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Diagnose asks every node what it believes, with AUTH, CLUSTER NODES, CLUSTER
// COUNTKEYSINSLOT, DBSIZE and INFO alone.
func (c *Cluster) Diagnose(ctx context.Context) (diagnosis Diagnosis, err error) {
	err = c.survey(ctx, func(caller *live.Caller, s *procedure.Survey) {
		// An interrupted search only leaves a node unfound.
		_, _ = s.Search(caller)
		asked, notIP := netip.ParseAddr(c.target.Addr.IP)
		d := &doctor{Survey: s, live: true, tls: c.target.TLS != nil, tlsFiles: c.tlsFiles, askedRemotely: notIP == nil && asked.IsGlobalUnicast()}
		c.tryOwnAddress(caller, s)
		d.examine()
		for _, n := range s.Heard() {
			if n.MasterID == "" {
				continue
			}
			if replies, err := caller.Pipeline(running(n).Addr, []string{"INFO", "replication"}); err == nil {
				d.replicaLink(n, resp.InfoFields(replies[0].Str))
			}
		}
		all, err := s.FindStranded(caller)
		if err != nil {
			d.note(say.New("Stranded keys could not be looked for: %v", err))
		}
		var evidence []say.Message
		for _, found := range all {
			evidence = append(evidence, found.Describe())
		}
		d.stranded(evidence)
		diagnosis = d.Diagnosis
	})
	return diagnosis, errors.Join(err, ctx.Err())
}

// tryOwnAddress dials the first node where it says it is. Every other node was
// reached that way, and the verdict must not depend on which one came first.
func (c *Cluster) tryOwnAddress(caller client.Caller, s *procedure.Survey) {
	first := s.First
	if first.Addr == c.target.Addr {
		return
	}
	if there, err := procedure.Look(caller, first.Addr); err != nil || there.ID != first.ID {
		reached := *first
		reached.Addr = c.target.Addr
		if first.Elsewhere, first.Err = &reached, err; err == nil {
			first.Err = say.Errorf("another node answers at its address")
		}
	}
}

// fileFlag is a flag that redis-cli and slotscope both take, quoted for a shell.
func fileFlag(name, file string) string {
	if file == "" {
		return ""
	}
	return " --" + name + " '" + strings.ReplaceAll(file, "'", `'\''`) + "'"
}
