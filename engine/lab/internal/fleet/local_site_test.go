//go:build !js

package fleet

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

// Nothing here listens or dials: the machine's addresses are made up.
func TestWhichAddressesAreAccepted(t *testing.T) {
	own := func() []netip.Addr {
		return []netip.Addr{netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")}
	}
	secret := []string{"requirepass=secret"}
	for _, c := range []struct {
		LocalOptions
		want, says string
	}{
		{LocalOptions{}, "127.0.0.1 127.0.0.1  false", ""},
		{LocalOptions{Bind: "localhost", Announce: "localhost", NoPassword: true}, "127.0.0.1 127.0.0.1  false", ""},
		{LocalOptions{Bind: "127.0.0.2"}, "127.0.0.2 127.0.0.2 127.0.0.2 false", ""},
		{LocalOptions{Bind: "192.0.2.1", Settings: secret}, "192.0.2.1 192.0.2.1 192.0.2.1 false", ""},
		{LocalOptions{Bind: "192.0.2.1", NoPassword: true}, "192.0.2.1 192.0.2.1 192.0.2.1 true", ""},
		{LocalOptions{Bind: "0.0.0.0", Announce: "192.0.2.2", Settings: secret, Server: "redis-server"}, "0.0.0.0 127.0.0.1 192.0.2.2 false", ""},
		{LocalOptions{Bind: "0.0.0.0", Settings: secret}, "0.0.0.0 127.0.0.1  false", "give --announce"},
		{LocalOptions{Bind: "0.0.0.0", Announce: "198.51.100.1", Settings: secret}, "0.0.0.0 127.0.0.1 198.51.100.1 false", "has to lead to this machine"},
		{LocalOptions{Bind: "192.0.2.1", Announce: "127.0.0.1", Settings: secret}, "192.0.2.1 192.0.2.1 127.0.0.1 false", "has to lead to 192.0.2.1"},
		{LocalOptions{Announce: "host.docker.internal"}, "127.0.0.1 127.0.0.1 host.docker.internal false", "has to lead to 127.0.0.1"},

		{LocalOptions{Bind: "0.0.0.0"}, "", "give a --password"},
		{LocalOptions{Bind: "192.0.2.1", Settings: []string{"requirepass=a", "requirepass="}}, "", "give a --password"},
		{LocalOptions{Bind: "198.51.100.1", Settings: secret}, "", "no address of this machine"},
		{LocalOptions{Bind: "127.0.0.1:7000"}, "", "with no port"},
		{LocalOptions{Bind: "::"}, "", "IPv4"},
		{LocalOptions{Bind: "::ffff:0.0.0.0"}, "", "IPv4"},
		{LocalOptions{Announce: "127.0.0.2"}, "", "listen only on 127.0.0.1"},
		{LocalOptions{Announce: "198.51.100.1"}, "", "listen only on 127.0.0.1"},
		{LocalOptions{Bind: "192.0.2.1", Announce: "192.0.2.2", Settings: secret}, "", "listen only on 192.0.2.1"},
		{LocalOptions{Bind: "0.0.0.0", Announce: "0.0.0.0", Settings: secret}, "", "no client can connect"},
		{LocalOptions{Announce: "nowhere.invalid"}, "", "no client can connect"},
		{LocalOptions{Announce: "redis:6379"}, "", "with no port"},
		{LocalOptions{Announce: "192.0.2.300"}, "", "give an IPv4 address"},
		{LocalOptions{Announce: "a\nbind 0.0.0.0"}, "", "give an IPv4 address"},
		{LocalOptions{Announce: "redis", Server: "redis-server"}, "", "dials what it announces"},
	} {
		changes, _ := c.changes()
		at, err := c.site(changes, own)
		got, says := fmt.Sprint(at.bind, " ", at.ip, " ", at.announce, " ", at.unprotected), at.caveat.String()
		if err != nil {
			got, says = "", err.Error()
		}
		if got != c.want || !strings.Contains(says, c.says) || c.says == "" && says != "" {
			t.Errorf("%+v gives %q, and says %q", c.LocalOptions, got, says)
		}
	}
}
