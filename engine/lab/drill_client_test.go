//go:build !js

package lab_test

import (
	"context"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// toy is a small cluster client. It is correct but for the fault that is planted in it.
type toy struct {
	fault     string
	seeds     []string
	owners    [slot.Count]string
	conns     map[string]net.Conn
	refreshed time.Time
}

func (c *toy) send(addr string, command ...string) (reply resp.Value, err error) {
	conn := c.conns[addr]
	if conn == nil {
		if conn, err = net.Dial("tcp", addr); err != nil {
			return reply, err
		}
		c.conns[addr] = conn
	}
	if c.fault != "no timeout" {
		_ = conn.SetDeadline(time.Now().Add(time.Second))
	}
	_, err = conn.Write(resp.AppendCommand(nil, command...))
	var inbox resp.Inbox
	var reader resp.ReplyReader
	for buffer := make([]byte, 2048); err == nil; {
		var n int
		n, err = conn.Read(buffer)
		inbox.Add(buffer[:n])
		if reply, whole, _ := reader.Next(&inbox); whole {
			return reply, nil
		}
	}
	_ = conn.Close()
	delete(c.conns, addr)
	return reply, err
}

func (c *toy) refresh() {
	for range c.seeds {
		if reply, err := c.send(c.seeds[0], "CLUSTER", "SLOTS"); err == nil {
			for _, run := range reply.Items {
				addr := run.Items[2].Items[0].Str + ":" + strconv.FormatInt(run.Items[2].Items[1].Int, 10)
				for s := run.Items[0].Int; s <= run.Items[1].Int; s++ {
					c.owners[s] = addr
				}
			}
			return
		}
		c.seeds = append(c.seeds[1:], c.seeds[0])
	}
}

func (c *toy) do(ctx context.Context, command ...string) {
	s := slot.Of(command[1])
	addr, pause := c.owners[s], 20*time.Millisecond
	for redirects := 0; redirects < 4 && ctx.Err() == nil; {
		reply, err := c.send(addr, command...)
		if err == nil && reply.Err() == nil {
			return
		}
		switch words := strings.Fields(reply.Str + " -"); words[0] {
		case "CROSSSLOT":
			return
		case "MOVED":
			if addr, redirects = words[2], redirects+1; c.fault == "no following" {
				return
			} else if c.fault != "no refresh" {
				c.owners[s] = addr
			}
		case "ASK":
			if addr, redirects = words[2], redirects+1; c.fault != "no ASKING" {
				_, _ = c.send(addr, "ASKING")
			}
		default:
			if !strings.HasPrefix(c.fault, "no back-off") {
				time.Sleep(pause)
				pause = min(2*pause, 200*time.Millisecond)
			}
			if c.fault != "no refresh" && (c.fault != "no back-off but for the map" || time.Since(c.refreshed) > time.Second) {
				c.refreshed = time.Now()
				c.refresh()
			}
			addr = c.owners[s]
		}
	}
}

// run writes thirty keys in turn until ctx ends.
func (c *toy) run(ctx context.Context) {
	c.conns = map[string]net.Conn{}
	c.refresh()
	for i := 0; ctx.Err() == nil; i++ {
		key := "key:" + strconv.Itoa(i%30)
		if c.fault == "bad keys" {
			key = "{shop}" + key
			c.do(ctx, "MGET", "a", "b")
		}
		c.do(ctx, "SET", key, strconv.Itoa(i))
		time.Sleep(10 * time.Millisecond)
	}
	for _, conn := range c.conns {
		_ = conn.Close()
	}
}
