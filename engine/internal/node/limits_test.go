package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func TestEachLimitThatClosesAClientSaysSo(t *testing.T) {
	big := strings.Repeat("x", 2000)
	for _, c := range []struct {
		setting, value, says string
		pass                 func(*simtest.Server, *simtest.Conn)
	}{
		{"maxclients", "2", "(maxclients): it would be connection 3, and the limit is 2", func(s *simtest.Server, _ *simtest.Conn) {
			s.Connect()
			s.Connect()
		}},
		{"timeout", "1", "(timeout): it has been idle for", func(*simtest.Server, *simtest.Conn) {}},
		{"proto-max-bulk-len", "1mb", "(proto-max-bulk-len): it sends an argument of 2000000 bytes, and the limit is 1048576", func(_ *simtest.Server, c *simtest.Conn) {
			c.Send([]byte("*1\r\n$2000000\r\n"))
		}},
		{"client-query-buffer-limit", "1mb", "(client-query-buffer-limit): it has sent 1200014 bytes", func(_ *simtest.Server, c *simtest.Conn) {
			c.Send([]byte("*1\r\n$2000000\r\n" + strings.Repeat(big, 600)))
		}},
		{"client-output-buffer-limit", "normal 1000 0 0", "(client-output-buffer-limit normal): its output buffer holds 2009 bytes", func(_ *simtest.Server, c *simtest.Conn) {
			c.Post("ECHO", big)
		}},
		{"client-output-buffer-limit", "pubsub 1000 0 0", "(client-output-buffer-limit pubsub)", func(s *simtest.Server, c *simtest.Conn) {
			c.Call("SUBSCRIBE", "news")
			s.Call("PUBLISH", "news", big)
		}},
	} {
		w := simtest.New(t, 1)
		s := w.Start()
		s.Call("CONFIG", "SET", c.setting, c.value)
		conn := s.Connect()
		conn.Call("PING")
		c.pass(s, conn)
		w.Wait(3 * time.Second)
		if found := w.Find(event.LimitReached, c.says); len(found) != 1 {
			t.Errorf("want one event that says %q, and got %v", c.says, w.Find(event.LimitReached))
		}
	}
}
