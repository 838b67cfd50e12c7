package live

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

const redisPort = 6379

// Target is a server, and the way to be let in there and by its peers.
type Target struct {
	Addr           host.Addr
	User, Password string
	// TLS is nil for plain TCP.
	TLS *tls.Config
}

// ParseTarget reads host:port, a bare port, or a redis:// or rediss:// address.
// No error repeats the text, which may hold a password.
func ParseTarget(text string) (t Target, err error) {
	if _, err := strconv.Atoi(text); err == nil {
		text = ":" + text
	}
	if !strings.Contains(text, "://") {
		if addr, err := host.ParseAddr(text); err == nil && net.ParseIP(addr.IP) != nil {
			return Target{Addr: addr}, nil
		}
		text = "redis://" + text
	}
	u, err := url.Parse(text)
	if err != nil || u.Host == "" {
		return t, errors.New("the address cannot be read; write host:port or redis://user:password@host:port, with special characters %-encoded")
	}
	t.Addr, t.User = host.Addr{IP: u.Hostname(), Port: redisPort}, u.User.Username()
	if t.Addr.IP == "" {
		t.Addr.IP = host.Loopback
	}
	if u.Port() != "" {
		if t.Addr.Port, err = strconv.Atoi(u.Port()); err != nil || t.Addr.Port < 1 || t.Addr.Port > 65535 {
			return t, errors.New("the port must be from 1 to 65535")
		}
	}
	var hasPassword bool
	if t.Password, hasPassword = u.User.Password(); !hasPassword {
		// As in redis-cli, a lone word before the @ is the password.
		t.User, t.Password = "", t.User
	}
	switch u.Scheme {
	case "redis":
	case "rediss":
		t.TLS = &tls.Config{ServerName: t.Addr.IP, MinVersion: tls.VersionTLS12}
	default:
		return t, errors.New("an address starts with redis:// or rediss://, or is host:port")
	}
	return t, nil
}

// Trust makes TLS accept the certificates that a PEM file vouches for.
func (t *Target) Trust(file string) error {
	if t.TLS == nil {
		return errors.New("a certificate needs a rediss:// address")
	}
	pem, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if t.TLS.RootCAs = x509.NewCertPool(); !t.TLS.RootCAs.AppendCertsFromPEM(pem) {
		return fmt.Errorf("%s holds no PEM certificate", file)
	}
	return nil
}

// present gives TLS a client's certificate, which Redis asks for by default.
func (t *Target) present(certFile, keyFile string) error {
	if t.TLS == nil || certFile == "" || keyFile == "" {
		return say.Errorf("a client's certificate needs both its files, --cert and --key, and a rediss:// address")
	}
	pair, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return say.Errorf("the client's certificate cannot be read: %w", err)
	}
	t.TLS.Certificates = []tls.Certificate{pair}
	return nil
}

// Dial connects to the target or to one of its peers.
func (t *Target) Dial(ctx context.Context, to host.Addr) (net.Conn, error) {
	socket, err := DialTCP(ctx, to)
	if err != nil || t.TLS == nil {
		return socket, err
	}
	secure := tls.Client(socket, t.TLS)
	if err := secure.HandshakeContext(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("TLS: %w", err), socket.Close())
	}
	return secure, nil
}

// Access is a Target as a user gives it. User and Password, if set, replace
// those in the address.
type Access struct {
	Address, User, Password string
	// CAFile names the PEM file of a private certificate authority.
	CAFile string
	// CertFile and KeyFile name the PEM files of a client's certificate.
	CertFile, KeyFile string
}

// Target reads the address and the file.
func (a Access) Target() (Target, error) {
	t, err := ParseTarget(a.Address)
	if err == nil && a.CAFile != "" {
		err = t.Trust(a.CAFile)
	}
	if err == nil && a.CertFile+a.KeyFile != "" {
		err = t.present(a.CertFile, a.KeyFile)
	}
	if a.User != "" {
		t.User = a.User
	}
	if a.Password != "" {
		t.Password = a.Password
	}
	return t, err
}
