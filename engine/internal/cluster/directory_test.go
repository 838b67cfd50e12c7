package cluster

import (
	"fmt"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/host"
)

func TestDirectoryTellsApartIDsThatShareAHome(t *testing.T) {
	// Only the middle differs, and the hash reads the ends.
	id := func(i int) string { return fmt.Sprintf("%020d%020d", i, 0) }
	var d directory
	var peers []*peer
	for i := range 100 {
		if d.find([]byte(id(i))) != nil {
			t.Fatalf("peer %d is found before it is added", i)
		}
		p := new(peer)
		p.identify(id(i), host.Addr{}, 0)
		peers = append(peers, p)
		d.add(peers)
	}
	d.rebuild(peers[1:])
	for i, want := range append([]*peer{nil}, peers[1:]...) {
		if got := d.find([]byte(id(i))); got != want {
			t.Errorf("looking for peer %d finds %p, want %p", i, got, want)
		}
	}
	if d.find([]byte("short")) != nil {
		t.Error("an id of the wrong length finds a peer")
	}
}
