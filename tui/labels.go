package tui

import "github.com/slotscope/slotscope/engine/say"

// messageTypes leaves out those that go by Redis's own names, such as ping and meet.
var messageTypes = map[string]say.Message{
	"vote-request":  say.New("vote-request##message"),
	"vote":          say.New("vote##message"),
	"manual-start":  say.New("manual-start##message"),
	"publish":       say.New("publish##message"),
	"shard-publish": say.New("shard-publish##message"),
	"command":       say.New("command##message"),
	"reply":         say.New("reply##message"),
	"redirect":      say.New("redirect##message"),
	"error":         say.New("error##message"),
	"replication":   say.New("replication##message"),
	"ack":           say.New("ack##message"),
}

var clientKinds = map[string]say.Message{
	"smart":  say.New("smart##client"),
	"dummy":  say.New("dummy##client"),
	"direct": say.New("direct##client"),
}

// labelOf words one of the lab's names for a kind of thing.
func (m *model) labelOf(labels map[string]say.Message, name string) string {
	if label, known := labels[name]; known {
		return label.In(m.language())
	}
	return name
}
