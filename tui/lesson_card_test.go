package tui

import (
	"strings"
	"testing"
)

func TestAnExplanationIsShownToItsEndInASmallWindow(t *testing.T) {
	for id, step := range map[string]int{"per-node": 1, "brace-rules": 2, "pipelines": 2, "move-a-slot": 4} {
		m := start(t, 80, 24, id)
		m.session.GoTo(step)
		m.do("1s", "ctrl+g")
		m.watch(t, "next step")
		for _, span := range m.lesson.page.Then[0] {
			m.expect(t, strings.Fields(span.Text)...)
		}
	}
}

func TestAStepsOwnStatementTicksNoSuggestion(t *testing.T) {
	m := start(t, 80, 24, "transactions")
	m.session.GoTo(4)
	m.do("1s", "1s", "1")
	if try := m.lesson.page.Try; len(try) != 2 || try[1].Tried {
		t.Errorf("%+v", try)
	}
}

func TestKeysThatAreToBeFoundAreNotInThePicture(t *testing.T) {
	m := start(t, 80, 24, "per-node")
	m.session.GoTo(4)
	m.do("1s", "1s")
	m.expect(t, "a test has left")
	for _, key := range []string{"test:1", "test:2", "test:3"} {
		m.expectNo(t, key)
	}
}
