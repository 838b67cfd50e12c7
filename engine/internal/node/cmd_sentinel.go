package node

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/sentinel"
	"github.com/slotscope/slotscope/engine/say"
)

func sentinelFamily() family {
	return family{Group: "sentinel", Commands: []*command{
		{Name: "sentinel", Arity: -2, Flags: spec.Admin, Summary: say.New("Ask or instruct a sentinel."), Subcommands: sentinelSubCommands()},
		{Name: "role", Arity: 1, Flags: spec.NoScript | spec.Loading | spec.Stale | spec.Fast, Run: sentinelRole,
			Summary: say.New("List the masters that this sentinel watches.")},
		{Name: "publish", Arity: 3, Flags: spec.PubSub | spec.Loading | spec.Stale | spec.Fast, Run: sentinelHello,
			Summary: say.New("Used by another sentinel to send its hello.")},
	}}
}

func sentinelSubCommands() []*command {
	sub := func(name string, arity int, summary say.Message, run func(*call) error) *command {
		return &command{Name: name, Arity: arity, Flags: spec.Admin, Summary: summary, Run: run}
	}
	commands := []*command{
		sub("ckquorum", 3, say.New("Say whether enough sentinels are up to replace the master."), sentinelCheckQuorum),
		sub("config", -3, say.New("Read or change this sentinel's own options."), sentinelConfig),
		sub("debug", -2, say.New("Read or change the protocol's times."), sentinelDebug),
		sub("failover", 3, say.New("Replace the master now, without asking the other sentinels."),
			instruct(func(s *sentinel.Sentinel, words []string) error { return s.Failover(words[0]) })),
		sub("flushconfig", 2, say.New("Write this sentinel's state to its config file."),
			instruct(func(s *sentinel.Sentinel, _ []string) error { return s.Flush() })),
		sub("get-master-addr-by-name", 3, say.New("Show where the master is now."), sentinelMasterAddr),
		sub("info-cache", -3, say.New("Show the last INFO of the master and of each replica."), sentinelInfoCache),
		sub("is-master-down-by-addr", 6, say.New("Used by another sentinel to ask for an opinion or a vote."), sentinelAnswerPeer),
		sub("master", 3, say.New("Show what is known of the master."), aboutMaster((*sentinel.Sentinel).WriteMaster)),
		sub("masters", 2, say.New("Show what is known of every watched master."), sentinelMasters),
		sub("monitor", 6, say.New("Start to watch a master."),
			instruct(func(s *sentinel.Sentinel, words []string) error {
				return s.Monitor(words[0], words[1], words[2], words[3])
			})),
		sub("myid", 2, say.New("Show this sentinel's id."), sentinelID),
		sub("pending-scripts", 2, say.New("List the scripts that wait to run. There are never any."), sentinelPendingScripts),
		sub("remove", 3, say.New("Stop watching the master."),
			instruct(func(s *sentinel.Sentinel, words []string) error { return s.Remove(words[0]) })),
		sub("replicas", 3, say.New("Show what is known of the master's replicas."), aboutMaster((*sentinel.Sentinel).WriteReplicas)),
		sub("reset", 3, say.New("Forget the replicas and sentinels of the matching masters, and find them again."), sentinelReset),
		sub("sentinels", 3, say.New("Show the other sentinels that watch the master."), aboutMaster((*sentinel.Sentinel).WriteSentinels)),
		sub("set", -5, say.New("Change how the master is watched."),
			instruct(func(s *sentinel.Sentinel, words []string) error { return s.Set(words[0], words[1:]) })),
		sub("simulate-failure", -3, say.New("Exit at that moment of the next failover."),
			func(c *call) error { return c.node.sentinel.SimulateFailure(c.reply, c.sentinelWords()) }),
		sub("slaves", 3, say.New("The old name of REPLICAS."), aboutMaster((*sentinel.Sentinel).WriteReplicas)),
	}
	for _, c := range commands {
		if strings.Contains(c.Name, "master") {
			later := *c
			later.Name, later.Needs = strings.NewReplacer("masters", "primaries", "master", "primary").Replace(c.Name), dialect.PrimaryNames
			commands = append(commands, &later)
		}
	}
	return append(commands, helpSubcommand())
}

// sentinelWords returns the arguments that follow the subcommand.
func (c *call) sentinelWords() []string {
	words := make([]string, len(c.args)-2)
	for i := range words {
		words[i] = string(c.args[2+i])
	}
	return words
}

// instruct makes the handler of a subcommand that answers OK.
func instruct(do func(s *sentinel.Sentinel, words []string) error) func(*call) error {
	return func(c *call) error {
		if err := do(c.node.sentinel, c.sentinelWords()); err != nil {
			return err
		}
		return c.ok()
	}
}

// aboutMaster makes the handler of a subcommand that describes one master.
func aboutMaster(write func(s *sentinel.Sentinel, w *resp.Writer, name string) error) func(*call) error {
	return func(c *call) error { return write(c.node.sentinel, c.reply, string(c.args[2])) }
}

func sentinelRole(c *call) error {
	c.node.sentinel.WriteRole(c.reply)
	return nil
}

func sentinelHello(c *call) error {
	if string(c.args[1]) != sentinel.HelloChannel {
		return resp.Error("ERR Only HELLO messages are accepted by Sentinel instances.")
	}
	c.node.sentinel.Hello(string(c.args[2]))
	c.reply.Int(1)
	return nil
}

func sentinelCheckQuorum(c *call) error {
	verdict, err := c.node.sentinel.CheckQuorum(string(c.args[2]))
	if err == nil {
		c.reply.Status(verdict)
	}
	return err
}

func sentinelConfig(c *call) error {
	switch s := c.node.sentinel; {
	case c.argIs(2, "get") && len(c.args) == 4:
		s.WriteOptions(c.reply, func(name string) bool { return glob.Match(c.word(3), name) })
		return nil
	case c.argIs(2, "set") && len(c.args) == 5:
		if err := s.SetOption(string(c.args[3]), string(c.args[4])); err != nil {
			return err
		}
		return c.ok()
	}
	return resp.Error("ERR Only SENTINEL CONFIG GET <option> / SET <option> <value> are supported.")
}

func sentinelDebug(c *call) error {
	if len(c.args) > 2 {
		return instruct((*sentinel.Sentinel).SetPeriods)(c)
	}
	c.node.sentinel.WritePeriods(c.reply)
	return nil
}

func sentinelMasterAddr(c *call) error {
	c.node.sentinel.WriteMasterAddr(c.reply, string(c.args[2]))
	return nil
}

func sentinelInfoCache(c *call) error {
	c.node.sentinel.WriteInfoCache(c.reply, c.sentinelWords())
	return nil
}

func sentinelAnswerPeer(c *call) error {
	port, portErr := c.intArg(3)
	epoch, epochErr := c.intArg(4)
	if err := cmp.Or(portErr, epochErr); err != nil {
		return err
	}
	c.node.sentinel.AnswerPeer(c.reply, host.Addr{IP: string(c.args[2]), Port: int(port)}, uint64(max(epoch, 0)), string(c.args[5]))
	return nil
}

func sentinelMasters(c *call) error {
	c.node.sentinel.WriteMasters(c.reply)
	return nil
}

func sentinelPendingScripts(c *call) error {
	c.reply.Array(0)
	return nil
}

func sentinelID(c *call) error {
	c.reply.BulkString(c.node.sentinel.ID())
	return nil
}

func sentinelReset(c *call) error {
	c.reply.Int(c.node.sentinel.Reset(func(name string) bool { return glob.Match(string(c.args[2]), name) }))
	return nil
}
