package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/admin"
)

// clusterFlags are shared by the subcommands of cluster.
type clusterFlags struct {
	access
	yes bool
}

func clusterCommand() *cobra.Command {
	f := new(clusterFlags)
	command := &cobra.Command{
		Use:   "cluster",
		Short: "Create, check, reshard and repair a cluster, Slotscope's or real Redis",
		Long: "Each change shows its plan and asks first, unless --yes is given.\n" +
			"ADDR is any node of the cluster. A NODE is an address, an id, or the start of an id.",
		Example: "  slotscope cluster check 127.0.0.1:30001\n  slotscope cluster reshard 127.0.0.1:30001 --count 100 --to 127.0.0.1:30002",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return errors.New("cluster needs a subcommand, such as check") },
	}
	f.addFlags(command.PersistentFlags())
	command.PersistentFlags().BoolVarP(&f.yes, "yes", "y", false, "carry the plan out without asking")
	command.AddCommand(f.create(), f.report("info"), f.report("check"), f.fix(), f.addNode(), f.delNode(), f.reshard(), f.rebalance(), f.call())
	return command
}

// procedure completes a command whose argument number seed is a node of the cluster.
func (f *clusterFlags) procedure(command *cobra.Command, seed int, work func(context.Context, *admin.Cluster, []string) (string, error)) *cobra.Command {
	command.RunE = func(command *cobra.Command, args []string) error {
		c, err := f.open(args[seed])
		if err != nil {
			return err
		}
		out := command.OutOrStdout()
		c.Progress = func(step string) { fmt.Fprintln(out, step) }
		c.Confirm = func(plan []string) bool {
			fmt.Fprintln(out, "Plan:\n  "+strings.Join(plan, "\n  "))
			return f.yes || confirmed(command)
		}
		outcome, err := work(command.Context(), c, args)
		if outcome != "" {
			fmt.Fprintln(out, outcome)
		}
		if errors.Is(err, errReported) {
			return err
		}
		return failed(err)
	}
	return command
}

func confirmed(command *cobra.Command) bool {
	fmt.Fprint(command.OutOrStdout(), "Go ahead? (yes/no; --yes skips this) ")
	typed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(command.InOrStdin()).ReadString('\n')
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		return answer == "yes" || answer == "y"
	case <-command.Context().Done():
		return false
	}
}

func (f *clusterFlags) create() *cobra.Command {
	command := &cobra.Command{
		Use: "create ADDR...", Short: "Join blank nodes into a cluster", Args: cobra.MinimumNArgs(1),
		Example: "  slotscope cluster create 127.0.0.1:{7001..7006} --replicas 1",
	}
	replicas := command.Flags().Int("replicas", 0, "how many replicas each master gets")
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, args []string) (string, error) {
		return c.Create(ctx, args[1:], *replicas)
	})
}

func (f *clusterFlags) report(name string) *cobra.Command {
	command := &cobra.Command{Use: name + " ADDR", Short: "List the shards", Args: cobra.ExactArgs(1), Example: "  slotscope cluster " + name + " 127.0.0.1:30001"}
	if name == "check" {
		command.Short += ", and exit 1 if slots are half moved, unowned or disputed"
	}
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, _ []string) (string, error) {
		lines, problems, err := c.Check(ctx)
		switch {
		case err != nil || name == "info":
		case len(problems) > 0:
			lines, err = append(lines, "problem: "+strings.Join(problems, "\nproblem: ")), errReported
		default:
			lines = append(lines, "all slots have one owner, and all nodes agree")
		}
		return strings.Join(lines, "\n"), err
	})
}

func (f *clusterFlags) fix() *cobra.Command {
	command := &cobra.Command{
		Use: "fix ADDR", Short: "Finish half-moved slots, and assign unowned ones", Args: cobra.ExactArgs(1),
		Example: "  slotscope cluster fix 127.0.0.1:30001",
	}
	force := command.Flags().Bool("force", false, "also take the slots of unreachable masters, whose keys are then lost")
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, _ []string) (string, error) { return c.Fix(ctx, *force) })
}

func (f *clusterFlags) addNode() *cobra.Command {
	command := &cobra.Command{
		Use: "add-node NEW_ADDR ADDR", Short: "Join a blank node to a cluster", Args: cobra.ExactArgs(2),
		Example: "  slotscope cluster add-node 127.0.0.1:7007 127.0.0.1:30001 --replica",
	}
	replica := command.Flags().Bool("replica", false, "as a replica of the master with the fewest")
	master := command.Flags().String("replica-of", "", "as a replica of this `NODE`")
	return f.procedure(command, 1, func(ctx context.Context, c *admin.Cluster, args []string) (string, error) {
		if *replica || *master != "" {
			return c.AddReplica(ctx, args[0], *master)
		}
		return c.AddMaster(ctx, args[0])
	})
}

func (f *clusterFlags) delNode() *cobra.Command {
	return f.procedure(&cobra.Command{
		Use: "del-node ADDR NODE", Short: "Remove a node that owns no slots", Args: cobra.ExactArgs(2),
		Example: "  slotscope cluster del-node 127.0.0.1:30001 127.0.0.1:30006",
	}, 0, func(ctx context.Context, c *admin.Cluster, args []string) (string, error) {
		return c.Remove(ctx, args[1])
	})
}

func (f *clusterFlags) reshard() *cobra.Command {
	var move admin.Move
	command := &cobra.Command{
		Use: "reshard ADDR --to NODE (--count N | --slots LIST)", Short: "Move slots and their keys to a master", Args: cobra.ExactArgs(1),
		Example: "  slotscope cluster reshard 127.0.0.1:30001 --count 1000 --to 127.0.0.1:30002",
	}
	flags := command.Flags()
	flags.StringVar(&move.To, "to", "", "the `NODE` that gets the slots")
	flags.IntVar(&move.Count, "count", 0, "how many slots to move")
	flags.StringSliceVar(&move.Slots, "slots", nil, "which slots to move, such as 0-99,5061")
	flags.StringSliceVar(&move.From, "from", nil, "the `NODES` to take them from (default: all other masters)")
	flags.StringVar(&move.Method, "method", "migrate", "migrate, or atomic between Slotscope's nodes")
	command.PreRunE = func(*cobra.Command, []string) error {
		if move.Method != "migrate" && move.Method != "atomic" {
			return fmt.Errorf("--method is migrate or atomic, not %q", move.Method)
		}
		return nil
	}
	_ = command.MarkFlagRequired("to")
	command.MarkFlagsOneRequired("count", "slots")
	command.MarkFlagsMutuallyExclusive("count", "slots")
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, _ []string) (string, error) { return c.Reshard(ctx, move) })
}

func (f *clusterFlags) rebalance() *cobra.Command {
	command := &cobra.Command{
		Use: "rebalance ADDR", Short: "Give every master, empty ones too, an even share of the slots", Args: cobra.ExactArgs(1),
		Example: "  slotscope cluster rebalance 127.0.0.1:30001 --drain 127.0.0.1:30003",
	}
	drain := command.Flags().StringSlice("drain", nil, "the `NODES` that are to keep no slot")
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, _ []string) (string, error) {
		return c.Rebalance(ctx, *drain...)
	})
}

func (f *clusterFlags) call() *cobra.Command {
	command := &cobra.Command{
		Use: "call ADDR COMMAND...", Short: "Send a command to every node", Args: cobra.MinimumNArgs(2),
		Example: "  slotscope cluster call --masters 127.0.0.1:30001 DBSIZE",
	}
	// What follows ADDR is the Redis command, which may have a -1 in it.
	command.Flags().SetInterspersed(false)
	masters := command.Flags().Bool("masters", false, "to the masters only")
	return f.procedure(command, 0, func(ctx context.Context, c *admin.Cluster, args []string) (string, error) {
		answers, err := c.Call(ctx, *masters, args[1:]...)
		var lines []string
		for _, a := range answers {
			if lines = append(lines, a.Node+": "+a.Text); a.Failed {
				err = errReported
			}
		}
		return strings.Join(lines, "\n"), err
	})
}
