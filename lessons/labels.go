package lessons

import "github.com/slotscope/slotscope/engine/say"

// labels are the tracks and the lesson screens' own words, by their English.
var labels = byEnglish(
	say.New("Slots##lesson"), say.New("Hash tags##lesson"), say.New("Building##lesson"), say.New("Resharding##lesson"),
	say.New("Failure##lesson"), say.New("Incidents##lesson"), say.New("Replication and Sentinel##lesson"), say.New("Since 7.0##lesson"),
	say.New("Lessons##lesson"), say.New("All lessons##lesson"), say.New("Next lesson##lesson"), say.New("Playground##lesson"),
	say.New("finished##lesson"), say.New("Next##lesson"), say.New("Back##lesson"), say.New("Hint##lesson"), say.New("Solution##lesson"),
	say.New("Reset step##lesson"), say.New("Restart##lesson"), say.New("Try##lesson"), say.New("Goals##lesson"),
	say.New("Predict##lesson"), say.New("now##lesson"), say.New("Right##lesson"), say.New("Not quite##lesson"),
	say.New("What to remember##lesson"), say.New("On real Redis##lesson"), say.New("Copy link##lesson"),
	say.New("Export progress##lesson"), say.New("Import progress##lesson"), say.New("Open a lesson file##lesson"),
	say.New("choose##lesson"), say.New("open##lesson"), say.New("run##lesson"), say.New("close##lesson"), say.New("console##lesson"),
	say.New("scroll##lesson"), say.New("more##lesson"), say.New("language##lesson"), say.New("type it for me##lesson"),
	say.New("keys##lesson"),
	say.New("hash modulo N##lesson"), say.New("hash ring##lesson"), say.New("ring with virtual nodes##lesson"),
	say.New("hash slots (Redis)##lesson"), say.New("moved##lesson"), say.New("busiest##lesson"),
	say.New("that node does not exist yet##lesson"), say.New("Solved: every goal is met.##lesson"),
)

func byEnglish(messages ...say.Message) map[string]say.Message {
	all := map[string]say.Message{}
	for _, m := range messages {
		all[m.String()] = m
	}
	return all
}
