package pubsub

import (
	"slices"
	"testing"

	"github.com/slotscope/slotscope/engine/slot"
)

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPatternMatchesWhileItHasASubscriber(t *testing.T) {
	var hub Hub[string]
	var ann, bo Subscriptions
	hub.Subscribe("bo", &bo, Pattern, "news.*")
	expect(t, hub.Matching("news.art"), "news.*")
	hub.Subscribe("ann", &ann, Pattern, "news.*")
	hub.Subscribe("ann", &ann, Pattern, "*.art")
	hub.Subscribe("ann", &ann, Pattern, "sport.*")
	expect(t, hub.Matching("news.art"), "*.art", "news.*")
	expect(t, slices.Collect(hub.Subscribers(Pattern, "news.*")), "bo", "ann")
	for _, name := range ann.Names(Pattern) {
		hub.Unsubscribe("ann", &ann, Pattern, name)
	}
	expect(t, hub.Matching("news.art"), "news.*")
	if ann.Any() || !bo.Any() {
		t.Errorf("ann is subscribed: %v; bo: %v", ann.Any(), bo.Any())
	}
}

func TestShardChannelsAreFoundBySlot(t *testing.T) {
	var hub Hub[string]
	var own Subscriptions
	for _, name := range []string{"{a}2", "{a}1", "{b}1", "{a}3"} {
		hub.Subscribe("ann", &own, Shard, name)
	}
	hub.Subscribe("ann", &own, Plain, "{a}4")
	hub.Unsubscribe("ann", &own, Shard, "{a}3")
	expect(t, hub.InSlot(slot.Of("a")), "{a}1", "{a}2")
}
