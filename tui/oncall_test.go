package tui

import "testing"

func TestOnCallIsBlindUntilSolvedAndThenOffersAnother(t *testing.T) {
	m := start(t, 80, 24, "on-call")
	m.expect(t, "ON CALL", "Incident 1, level 1", "127.0.0.1:30001")
	m.expectNo(t, "(now: )")
	m.do("1s")
	m.expect(t, "app: ERR max number of clients reached")
	m.do("help", "enter")
	m.expect(t, "a Redis command, on that node's own machine", "list the causes, or name one")
	m.do("ctrl+s")
	m.expect(t, "The run holds the answer")
	m.do("diagnose hung n2", "enter")
	m.expect(t, "That is not it")
	m.do("n1> CONFIG SET maxclients 1000", "enter", "5s", "diagnose max-clients n1", "enter", "1s", "pgdown")
	m.expect(t, "Score: 80", "debrief")
	m.expectNo(t, "ON CALL")
	m.do("enter", "3")
	m.expect(t, "ON CALL", "level 3")
}
