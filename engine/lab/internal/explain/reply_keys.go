package explain

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// The refusals that come of where a request's keys are.

func spoken(q *record.Request) string { return syntax.Shorten(resp.JoinWords(q.Command), 80) }

func (r *refusal) spansSlots() bool {
	return slices.ContainsFunc(r.keys, func(key string) bool { return slot.Of(key) != slot.Of(r.keys[0]) })
}

// placed tells each key's slot and owner.
func (r *refusal) placed(keys []string) (findings []finding) {
	shown := slices.Clone(keys[:min(len(keys), mostKeys)])
	// The key that differs must not be among those left out.
	if odd := slices.IndexFunc(keys, func(key string) bool { return slot.Of(key) != slot.Of(keys[0]) }); odd >= mostKeys {
		shown[mostKeys-1] = keys[odd]
	}
	for _, key := range shown {
		at := slot.Explain(key)
		text := say.New("%s is in slot %d, which has no owner", quoted(key), at.Slot)
		if owner := r.f.OwnerOf(at.Slot); owner != nil {
			text = say.New("%s is in slot %d, on %s", quoted(key), at.Slot, owner.Name)
		}
		if at.Tagged {
			text = say.New("%v, by its tag %s", text, quoted(at.Hashed()))
		}
		if at.Caveat != "" {
			text = say.New("%v (%s)", text, at.Caveat)
		}
		findings = append(findings, finding{Says: text})
	}
	if more := len(keys) - len(shown); more > 0 {
		findings = append(findings, finding{Says: say.New("and %d more", more)})
	}
	return findings
}

func (r *refusal) crossSlot() []finding {
	if !r.spansSlots() {
		return r.plain()
	}
	rule := say.New("all keys of a command must be in one slot, even if one node has them all")
	if r.is("EXEC") || len(r.queued) > 0 {
		rule = say.New("all keys of a transaction must be in one slot, even if one node has them all")
	} else if r.isScript() {
		rule = say.New("the script is given %v in KEYS, and all must be in one slot; what is no key, such as a field or a value, belongs in ARGV", say.Count(len(node.KeysOf(r.Command)), "key"))
	}
	return slices.Concat(r.placed(r.keys), stated(rule), tagAdvice(r.keys))
}

// literalKey matches a script's call whose first argument is written out.
var literalKey = regexp.MustCompile(`redis\.p?call\s*\(\s*['"](\w+)['"]\s*,\s*(?:['"]([^'"\\]*)['"]|ARGV\[(\d+)\])\s*[,)]`)

// undeclared explains a script that used a key which was not in KEYS.
func (r *refusal) undeclared() []finding {
	keys := slices.Clone(r.keys)
	if r.isScript() && len(r.Command) > 2 {
		args := r.Command[min(len(r.Command), 3+len(node.KeysOf(r.Command))):]
		for _, call := range literalKey.FindAllStringSubmatch(r.Command[1], mostKeys) {
			key := call[2]
			if i, err := strconv.Atoi(call[3]); err == nil && i >= 1 && i <= len(args) {
				key = args[i-1]
			}
			if key != "" && !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	findings := stated(say.New("the script ran on %s, chosen by its KEYS alone, and cannot be redirected once it has begun", r.by.Name))
	if len(r.keys) == 0 {
		findings = stated(say.New("the script declares no key, so it ran on whichever node was asked, %s, and cannot be redirected once it has begun", r.by.Name))
	}
	findings = slices.Concat(findings, r.placed(keys), marksOf(r.f, r.Slot),
		stated(say.New("pass every key that it uses in KEYS, all in one slot; what is no key belongs in ARGV")))
	if r.keys = keys; r.spansSlots() {
		findings = append(findings, tagAdvice(keys)...)
	}
	return findings
}

// handover points at how a slot came to its owner, as one node knows it.
func (r *refusal) handover(by, owner *fleet.Member) []int {
	if owner == nil {
		return nil
	}
	return r.f.Resolve(slotOrder(owner, r.Slot), slotOrder(by, r.Slot), event.Ref{Kind: event.Promoted, Node: owner.Name})
}

func (r *refusal) moved() []finding {
	_, to := r.hop.Redirect()
	named, owner := r.f.Members.Find("", to), r.f.OwnerOf(r.Slot)
	if earlier := transactionOf(r.f, r.Request); len(earlier) > 0 && !r.is("EXEC") {
		r.queued, r.keys = earlier, nil
		if r.gatherKeys(); r.spansSlots() {
			return append(stated(say.New("the transaction is open on %s, and cannot follow a redirect", r.by.Name)), r.crossSlot()...)
		}
	}
	rule := finding{Says: say.New("%s does not own that slot, and a node never forwards: it names the owner", r.by.Name), Causes: r.handover(r.by, owner)}
	if owner != nil && r.f.Members.MasterOf(r.by) == owner {
		rule.Says = say.New("%s is a replica of %s: it takes no writes, and serves reads only after READONLY", r.by.Name, owner.Name)
	}
	if r.ClientKind == fleet.DirectClient && len(r.queued) == 0 && len(spoken(r.Request)) < 80 {
		rule.Advice = advise(say.New("to have a cluster client follow the redirect"), "> "+spoken(r.Request))
	}
	findings := append(r.placed(r.keys), rule)
	if named != nil && named != owner {
		findings = append(findings, finding{Says: say.New("%s is out of date: it names %s, but %v", r.by.Name, named.Name, OwnerPhrase(r.Slot, owner))})
	}
	if owner != nil {
		findings = append(findings, announcement(r.f, owner)...)
	}
	return append(findings, marksOf(r.f, r.Slot)...)
}

// halfMoved explains ASK and TRYAGAIN by which node has which key.
func (r *refusal) halfMoved(code string) (findings []finding) {
	// A script can return any error that it likes.
	if len(r.keys) == 0 {
		return r.plain()
	}
	for _, key := range r.keys[:min(len(r.keys), mostKeys)] {
		holders := r.f.Members.Where(func(m *fleet.Member) bool { return m.Node != nil && m.Node.Has(key) && m.IsMaster() })
		if len(holders) > 0 {
			findings = append(findings, finding{Says: say.New("%s is on %s", quoted(key), say.List(fleet.NamesOf(holders)))})
		} else if r.by.Node != nil {
			findings = append(findings, finding{Says: say.New("%s does not exist, which in a moving slot counts as having moved", quoted(key))})
		}
	}
	rule := say.New("while slot %d moves, a request for several keys is served only by a node that has them all", slot.Of(r.keys[0]))
	if code == "ASK" {
		_, to := r.hop.Redirect()
		rule = say.New("while slot %d moves, %s serves only the keys that it still has; for the rest, send ASKING and then the command to %s",
			slot.Of(r.keys[0]), r.by.Name, r.f.Members.NameOf("", to))
	}
	return slices.Concat(findings, stated(rule), marksOf(r.f, slot.Of(r.keys[0])))
}

// circling explains nodes that send a client to each other.
func (r *refusal) circling() []finding {
	findings := r.placed(r.keys)
	told, redirects := map[string]bool{}, 0
	for i := range r.Hops {
		hop := &r.Hops[i]
		code, to := hop.Redirect()
		from, named := r.f.Members.Find("", hop.To), r.f.Members.Find("", to)
		if hop.Err != nil && from != nil && !told[from.Name] {
			// A try that had no reply counts against the client's limit too.
			told[from.Name] = true
			findings = append(findings, finding{
				Says: say.New("%s sent it to %s, and no reply came", r.Client, from.Name), Causes: r.f.FaultAt(r.Client, from.Name, hop.Sent),
			})
		}
		if code == "" || from == nil || named == nil || told[from.Name+code] {
			continue
		}
		told[from.Name+code] = true
		redirects++
		findings = append(findings, finding{
			Says:   say.New("%s answers %s, and names %s", from.Name, code, named.Name),
			Causes: append(r.handover(from, named), r.f.Resolve(event.Fault(from.Name, named.Name))...),
		})
	}
	if redirects > 1 || redirects == len(told) {
		findings = append(findings, stated(say.New("the nodes disagree, and the client gave up going round"))...)
	}
	return slices.Concat(findings, marksOf(r.f, r.Slot))
}

func (r *refusal) unserved() []finding {
	if len(r.keys) == 0 {
		return r.down()
	}
	s := slot.Of(r.keys[0])
	found := finding{
		Says:   say.New("%s knows no owner of slot %d", r.by.Name, s),
		Causes: r.f.Resolve(event.Order(r.by.Name, event.SlotsGivenUp), event.Ref{Kind: event.Restarted, Node: r.by.Name}),
		Advice: advise(say.New("to give each slot an owner"), "fix"),
	}
	// A node that hears of a master's demotion before it hears from the successor knows no owner meanwhile.
	found.Causes = append(found.Causes, r.handover(r.by, r.f.OwnerOf(s))...)
	lone := alone(r.f, r.by)
	if len(lone) > 0 || r.f.OwnerOf(s) != nil {
		found.Advice = nil
	}
	return slices.Concat(r.placed(r.keys[:1]), []finding{found}, lone)
}

func (r *refusal) notInCluster() []finding {
	if strings.Contains(r.text, "REPLICAOF") {
		return stated(say.New("%s is a cluster node, whose role all must agree on: use CLUSTER REPLICATE or CLUSTER FAILOVER", r.by.Name))
	}
	return stated(
		say.New("%s is a cluster node, and a cluster has only database 0", r.by.Name),
		say.New("set the client's database to 0, and keep data apart by a prefix in its keys"),
	)
}
