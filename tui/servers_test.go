package tui

import "testing"

func TestTheServerIsNamedInTheHeaderAndOnTheCardsOfAMix(t *testing.T) {
	m := start(t, 80, 24, "rolling-upgrade")
	m.do("1s")
	m.expect(t, "Redis 7.0")
	m.expectNo(t, "replica Redis")
	m.do("1", "restart n4 dialect=valkey-8", "enter", "1s")
	m.watch(t, "Redis 7.0 + Valkey 8.0", "n4 replica Valkey", "n1 master Redis")
}

func TestAComparisonAndTheLaterServersFitASmallWindow(t *testing.T) {
	m := start(t, 80, 24, "move-survives")
	m.do("1s", "1", "ctrl+g")
	m.watch(t, "next step", "Both", "(nil)", "goes on with the move", "Keys out of reach: 0", "before it obeyed")
	m.session.GoTo(4)
	m.do("1s")
	m.expect(t, "On later servers", "From Valkey 9.0")
}
