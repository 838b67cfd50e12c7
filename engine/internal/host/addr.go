package host

import (
	"fmt"
	"strconv"
	"strings"
)

// Loopback is the address that everything listens on and dials by default.
const Loopback = "127.0.0.1"

// Addr is a TCP endpoint. IP may also be a host name.
type Addr struct {
	IP   string
	Port int
}

// String writes the address as Redis does, with no brackets around IPv6.
func (a Addr) String() string { return a.IP + ":" + strconv.Itoa(a.Port) }

// ParseAddr reads "ip:port". An IPv6 address may be in brackets or not.
func ParseAddr(s string) (Addr, error) {
	colon := strings.LastIndexByte(s, ':')
	if colon < 0 {
		return Addr{}, fmt.Errorf("address %q has no port: write it as host:port", s)
	}
	port, err := strconv.ParseUint(s[colon+1:], 10, 16)
	if err != nil {
		return Addr{}, fmt.Errorf("address %q does not end in a port from 0 to 65535", s)
	}
	return Addr{IP: strings.TrimSuffix(strings.TrimPrefix(s[:colon], "["), "]"), Port: int(port)}, nil
}
