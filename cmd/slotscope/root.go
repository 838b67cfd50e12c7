package main

import "github.com/spf13/cobra"

func rootCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "slotscope",
		Short: "A Redis Cluster playground: watch it, break it, rewind it",
	}
}
