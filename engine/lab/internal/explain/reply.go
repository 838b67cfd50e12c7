package explain

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// refusal is a request that has just ended in an error.
type refusal struct {
	*record.Request
	f *fleet.Fleet
	// text is the error, and hop the exchange in which it came.
	text string
	hop  *client.Hop
	// by is the node that was asked.
	by *fleet.Member
	// keys are the request's, or for EXEC the transaction's, each once.
	keys []string
	// queued holds the commands of its transaction, if it is EXEC.
	queued []*record.Request
}

// Reply says why a request failed, or why it found no key where there should be
// one. It is to be called as the request ends: it reads the fleet's present.
func Reply(f *fleet.Fleet, q *record.Request) []record.Finding {
	r := refusal{Request: q, f: f, hop: q.LastHop(), text: errorIn(q.Reply)}
	if r.text == "" && !lacks(q.Reply) {
		return nil
	}
	r.gatherKeys()
	if r.text == "" {
		return r.missing()
	}
	if r.hop != nil {
		r.by = f.Members.FindAt(r.hop.To, r.hop.Sent)
	}
	if r.hop == nil || r.hop.Err != nil || r.by == nil {
		return r.silence()
	}
	return r.explain()
}

// errorIn finds the error in a reply, which for EXEC may be one of many.
func errorIn(reply resp.Value) string {
	if reply.Err() != nil {
		return reply.Str
	}
	for _, item := range reply.Items {
		if item.Err() != nil {
			return item.Str
		}
	}
	return ""
}

func lacks(reply resp.Value) bool {
	isNull := func(v resp.Value) bool { return v.Type == resp.TypeNull }
	return isNull(reply) || slices.ContainsFunc(reply.Items, isNull)
}

func (r *refusal) is(names ...string) bool {
	return slices.Contains(names, strings.ToUpper(r.Command[0]))
}

func (r *refusal) isScript() bool { return r.is("EVAL", "EVALSHA", "EVAL_RO", "EVALSHA_RO") }

func (r *refusal) gatherKeys() {
	if r.is("EXEC") {
		r.queued = transactionOf(r.f, r.Request)
	}
	seen := map[string]bool{}
	for _, q := range append(slices.Clone(r.queued), r.Request) {
		for _, key := range node.KeysOf(q.Command) {
			if !seen[key] {
				seen[key], r.keys = true, append(r.keys, key)
			}
		}
	}
}

// transactionOf lists what the same client has sent between MULTI and a request.
func transactionOf(f *fleet.Fleet, last *record.Request) (queued []*record.Request) {
	for _, q := range slices.Backward(f.Requests.Typed) {
		if q.Client != last.Client || q.ID >= last.ID {
			continue
		}
		switch name := strings.ToUpper(q.Command[0]); {
		case name == "MULTI" && q.Reply.Err() == nil:
			slices.Reverse(queued)
			return queued
		case name == "EXEC" || name == "DISCARD" || name == "RESET":
			return nil
		case name != "MULTI" && name != "WATCH":
			queued = append(queued, q)
		}
	}
	return nil
}

// explain picks by the error's code, or by a phrase where Redis says only ERR.
func (r *refusal) explain() []finding {
	has := func(phrase string) bool { return strings.Contains(r.text, phrase) }
	switch code := resp.Error(r.text).Code(); {
	case code == "EXECABORT":
		return r.aborted()
	case code == "CROSSSLOT":
		return r.crossSlot()
	case code == "MOVED":
		return r.moved()
	case code == "ASK" || code == "TRYAGAIN":
		return r.halfMoved(code)
	case r.text == client.ErrTooManyRedirections.Error():
		return r.circling()
	case has("Hash slot not served"):
		return r.unserved()
	case code == "CLUSTERDOWN" || has("while the cluster is down"):
		return r.down()
	case has("Script attempted to access"):
		return r.undeclared()
	case code == "READONLY":
		return r.readOnly()
	case code == "NOREPLICAS":
		return r.noReplicas()
	case code == "MASTERDOWN" || has("on a stale replica") || code == "NOMASTERLINK":
		return r.masterDown()
	case code == "NOAUTH" || code == "WRONGPASS":
		return r.locked(code)
	case code == "OOM" && has("maxmemory"):
		return r.outOfMemory()
	case code == "NOPERM" || has("The user executing the script") || has("ACL failure in script"):
		return r.forbidden()
	case code == "BUSY":
		return r.busy()
	case code == "MISCONF":
		return r.diskFailed()
	case has("allowed in cluster mode"):
		return r.notInCluster()
	}
	return r.plain()
}

// missing explains a nil for a key that is on the wrong node, or was lost.
func (r *refusal) missing() (findings []finding) {
	for _, key := range r.keys[:min(len(r.keys), mostKeys)] {
		if owner := r.f.OwnerOf(slot.Of(key)); owner == nil || owner.Node == nil || owner.Node.Has(key) {
			continue
		}
		if elsewhere := astray(r.f, key); len(elsewhere) > 0 {
			findings = slices.Concat(findings, elsewhere, marksOf(r.f, slot.Of(key)))
		} else if r.f.Log.Count(event.LostWrite.Name) > 0 {
			findings = append(findings, lostKey(r.f, key)...)
		}
	}
	return findings
}

func lostKey(f *fleet.Fleet, key string) []finding {
	for _, e := range slices.Backward(f.Log.All()) {
		if e.Kind == event.LostWrite.Name && e.Key == key {
			return []finding{{Says: say.New("a write to %s was acknowledged, and then lost", quoted(key)), Causes: []int{e.ID}}}
		}
	}
	return nil
}

// aborted explains the command that spoiled a transaction.
func (r *refusal) aborted() []finding {
	if _, cause, found := strings.Cut(r.text, "because of: "); found {
		r.text = cause
		return append(stated(say.New("%s refused EXEC itself, and ran nothing", r.by.Name)), r.explain()...)
	}
	i := slices.IndexFunc(r.queued, func(q *record.Request) bool { return q.Reply.Err() != nil })
	if i < 0 {
		return r.plain()
	}
	spoiler := r.queued[i]
	findings := stated(say.New("%s ran nothing, as it had refused to queue %s: %s", r.by.Name, spoken(spoiler), spoiler.Reply.Str))
	if r.spansSlots() && resp.Error(spoiler.Reply.Str).Code() == "MOVED" {
		return append(findings, r.crossSlot()...)
	}
	// It was explained when it was refused.
	for _, e := range r.f.Log.After(spoiler.Cause) {
		if e.Kind == event.Reply.Name && slices.Contains(e.Causes, spoiler.Cause) {
			return append(findings, e.Findings...)
		}
	}
	return findings
}
