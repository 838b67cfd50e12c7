package lessons

import (
	"hash/fnv"
	"math/rand/v2"
)

// Question asks for a prediction. Chosen is -1 until one is made, and Answer
// until the step is passed.
type Question struct {
	Text    Paragraph   `json:"text"`
	Options []Paragraph `json:"options"`
	Chosen  int         `json:"chosen"`
	Answer  int         `json:"answer"`
	// Why says what is wrong with a wrong choice, once the answer is shown.
	Why Paragraph `json:"why,omitempty"`
}

// shuffled is the order in which a step's options are shown. It follows from
// the question and the round, so a place gives nothing away, even on a restart.
func (s *step) shuffled(round int) []int {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(s.title[English] + s.question[English]))
	return rand.New(rand.NewPCG(hash.Sum64(), uint64(round))).Perm(len(s.options))
}

func (s *Session) question(step *step) *Question {
	q := &Question{Text: paragraph(step.question.in(s.Language)), Options: []Paragraph{}, Chosen: -1, Answer: -1}
	for place, i := range step.shuffled(s.round) {
		q.Options = append(q.Options, paragraph(step.options[i].says.in(s.Language)))
		if i == s.chosen {
			q.Chosen = place
		}
		if i == step.answer && s.passed {
			q.Answer = place
		}
		if why := step.options[i].why; i == s.chosen && s.passed && why != nil {
			q.Why = paragraph(why.in(s.Language))
		}
	}
	return q
}

// Choose answers the step's question, by a place in its Options. A wrong
// prediction is as good a start as a right one.
func (s *Session) Choose(option int) {
	if !s.Finished() && s.chosen < 0 && 0 <= option && option < len(s.lesson.steps[s.at].options) {
		s.chosen = s.lesson.steps[s.at].shuffled(s.round)[option]
		s.Update()
	}
}
