package main

import (
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/slotscope/slotscope/engine/admin"
)

// access is the flags that say how to be let in to a cluster.
type access struct{ admin.Access }

func (a *access) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&a.User, "user", "", "the user to log in as")
	flags.StringVarP(&a.Password, "password", "a", "", "the password (default: $REDISCLI_AUTH)")
	flags.StringVar(&a.CAFile, "cacert", "", "for rediss://, the PEM file of a private certificate authority")
	flags.StringVar(&a.CertFile, "cert", "", "for rediss://, the PEM file of the client's certificate")
	flags.StringVar(&a.KeyFile, "key", "", "the PEM file of that certificate's private key")
}

func (a *access) at(address string) admin.Access {
	if a.Address = address; a.Password == "" && !strings.Contains(address, "@") {
		a.Password = os.Getenv("REDISCLI_AUTH")
	}
	return a.Access
}

func (a *access) open(address string) (*admin.Cluster, error) {
	c, err := admin.Open(a.at(address))
	return c, unreadable(err)
}
