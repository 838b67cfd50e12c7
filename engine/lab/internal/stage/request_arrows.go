package stage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// hopArrows numbers the hops. The fetching of a map is drawn only while it goes on.
func (s *Stage) hopArrows(q *request) (arrows []scene.Arrow) {
	const mostArrows = 6
	number := 0
	add := func(h *hop, a scene.Arrow, f *flight, place int) {
		a.ID, a.Progress, a.Minor = "r"+strconv.Itoa(q.ID)+"."+strconv.Itoa(place), 1, h.Refresh
		if f != nil {
			a.Progress, a.Blocked, a.Message = f.progress(s.now()), f.arrives == 0, f.message
		}
		if !h.Refresh {
			number++
			a.Number = number
		}
		arrows = append(arrows, a)
	}
	hops := q.hops()
	for i, h := range hops {
		to := s.fleet.Members.FindAt(h.To, h.Sent)
		// The parts of a split command that go to one node are one pipeline, and one arrow.
		folded := h.Part != nil && slices.ContainsFunc(hops[i+1:], func(later hop) bool { return later.Part != nil && later.To == h.To })
		if to == nil || h.Refresh && h.out == nil || folded {
			continue
		}
		add(&h, scene.Arrow{Kind: scene.Request, From: q.client, To: to.Name, Label: s.askLabel(q, &h), Tone: scene.Neutral, Blocked: h.Err != nil}, h.out, 2*i)
		if h.answered {
			back := scene.Arrow{From: to.Name, To: q.client}
			back.Kind, back.Label, back.Tone = s.answerLabel(&h)
			add(&h, back, h.back, 2*i+1)
		}
	}
	return arrows[max(0, len(arrows)-mostArrows):]
}

func (s *Stage) askLabel(q *request, h *hop) string {
	switch {
	case h.Refresh && s.fleet.Shape == fleet.SentinelShape:
		return say.New("who is the master?").In(s.Language)
	case h.Refresh:
		return "CLUSTER SLOTS"
	case h.Asking:
		return "ASKING, " + q.name()
	case h.Part != nil && len(q.parts()[h.To]) > 1:
		return strconv.Itoa(len(q.parts()[h.To])) + " × " + q.name()
	case len(q.keys) == 1 && len(q.Command) > 1 && q.Command[1] == q.keys[0]:
		return q.name() + " " + nameOf(q.keys[0]).String()
	case len(q.keys) > 0:
		return q.name()
	}
	return syntax.Shorten(resp.JoinWords(q.Command[:min(len(q.Command), 2)]), longestName)
}

func (s *Stage) answerLabel(h *hop) (scene.ArrowKind, string, scene.Tone) {
	switch code, target := h.Redirect(); {
	case code != "":
		return scene.Redirect, code + " " + s.fleet.Members.NameAt(target, h.Sent), scene.Warning
	case errorCode(h.Reply) == "TRYAGAIN":
		return scene.Redirect, "TRYAGAIN", scene.Warning
	case h.Reply.Err() != nil:
		return scene.Reply, errorCode(h.Reply), scene.Bad
	case h.Refresh && s.fleet.Shape == fleet.SentinelShape:
		return scene.Reply, say.New("its address").In(s.Language), scene.Neutral
	case h.Refresh:
		return scene.Reply, say.New("slot map").In(s.Language), scene.Neutral
	case h.Reply.Type == 0:
		// It is too long to have been decoded on the way.
		return scene.Reply, "...", scene.Good
	}
	return scene.Reply, syntax.Shorten(syntax.Shown(h.Reply), longestName), scene.Good
}

func errorCode(reply resp.Value) string {
	if reply.Err() == nil {
		return ""
	}
	code, _, _ := strings.Cut(reply.Str, " ")
	return syntax.Shorten(resp.Printable(code), longestName)
}
