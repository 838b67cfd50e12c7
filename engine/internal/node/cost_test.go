package node_test

import (
	"bytes"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func TestSetAndGetOfAKnownKeyAllocateNothing(t *testing.T) {
	const pairs = 1000
	server := simtest.New(t, 1).Form(1, 0, simtest.Settings(func(s *config.Settings) { s.EnableDebugCommand = "yes" }))[0]
	// Enough keys for a pipeline's to be prefetched.
	server.Expect("DEBUG POPULATE 5000", "OK")
	key, c := strings.Repeat("long:", 20), server.Connect()
	pipeline := bytes.Join([][]byte{
		resp.AppendCommand(nil, "CLIENT", "REPLY", "OFF"),
		bytes.Repeat(resp.AppendCommand(resp.AppendCommand(nil, "SET", key, "value"), "GET", key), pairs),
		resp.AppendCommand(nil, "CLIENT", "REPLY", "ON"),
	}, nil)
	// The simulator's own allocations are a few for the whole pipeline.
	if allocations := testing.AllocsPerRun(3, func() { c.Send(pipeline); c.Next() }); allocations > pairs/10 {
		t.Errorf("%d SETs and GETs made %v allocations", pairs, allocations)
	}
	server.Expect("GET "+key, "value")
}

type attempts map[string]int

func (a attempts) Starting(c node.Command) { a[c.Name]++ }
func (attempts) Finished(node.Command)     {}

func TestAPushWakesOneOfManyBlockedClients(t *testing.T) {
	const clients = 100
	world, tried := simtest.New(t, 1), attempts{}
	server := world.Start(func(o *node.Options) { o.Tap = tried })
	var waiters []*simtest.Conn
	for range clients {
		c := server.Connect()
		c.Post("BLPOP", "jobs", "0")
		world.Wait(20 * time.Millisecond)
		waiters = append(waiters, c)
	}
	for i, c := range waiters {
		server.Call("RPUSH", "jobs", strconv.Itoa(i))
		if got := c.Next().Text(); got != "jobs "+strconv.Itoa(i) {
			t.Fatalf("client %d got %s", i, got)
		}
	}
	if tried["blpop"] != 2*clients {
		t.Errorf("BLPOP ran %d times for %d clients, who each block once and are served once", tried["blpop"], clients)
	}
}
