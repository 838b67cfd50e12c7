//go:build !js

package admin_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// selfSigned writes one file that serves as the authority, a certificate and its key.
func selfSigned(t *testing.T) string {
	public, private, _ := ed25519.GenerateKey(rand.Reader)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: "test"}, NotAfter: time.Now().Add(time.Hour),
		IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	file := filepath.Join(t.TempDir(), "both.pem")
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := errors.Join(err, os.WriteFile(file, text, 0o600)); err != nil {
		t.Fatal(err)
	}
	return file
}

// repairOverTLS follows a step of each program on a node that has no plain port,
// and asks for a client's certificate. path leads to slotscope.
func repairOverTLS(t *testing.T, path string) {
	file, port := selfSigned(t), testenv.Ports(t, 3)
	s := testenv.Redis(t, "--cluster-enabled", "yes", "--tls-cluster", "yes", "--tls-port", strconv.Itoa(port), "--cluster-port", strconv.Itoa(port+1),
		"--tls-cert-file", file, "--tls-key-file", file, "--tls-ca-cert-file", file, "--requirepass", "pw")
	conn := testenv.Dial(t, s.Addr)
	conn.Must("AUTH", "pw")
	conn.Must("CONFIG", "SET", "port", "0")
	c, err := admin.Open(admin.Access{Address: fmt.Sprint("rediss://127.0.0.1:", port), Password: "pw", CAFile: file, CertFile: file, KeyFile: file})
	if err != nil {
		t.Fatal(err)
	}
	d, err := c.Diagnose(t.Context())
	if err != nil || kinds(d) != "unowned-slots" {
		t.Fatal(d, err)
	}
	meet, fix := d.Findings[0].Steps[0].Commands[0], d.Findings[0].Steps[1].Commands[0]
	p := &patient{t: t, path: path}
	p.follow([]string{fix + " --yes", strings.Replace(meet, "PRESENT_IP PRESENT_PORT", fmt.Sprintf("127.0.0.1 %d %[1]d", port+2), 1)})
	// Nobody is at the address that was met, so the handshake stays to be seen.
	if d, err = c.Diagnose(t.Context()); err != nil || kinds(d) != "handshake no-replica" {
		t.Error(d, err)
	}
}
