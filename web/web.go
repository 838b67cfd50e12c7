//go:build !js

// Package web serves the page.
package web

import (
	"embed"
	"io"
	"io/fs"
	"net"
	"net/http"
	"strings"

	"github.com/coder/websocket"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/web/protocol"
)

//go:embed site
var source embed.FS

// built is the site with its WebAssembly, in a binary from `make build`.
var built fs.FS

// maxSessions bounds the simulations that open tabs can start.
const maxSessions = 32

// Handler serves the page. Given a cluster, the page shows that. The engine runs
// in the browser if the binary has the WebAssembly, and otherwise here.
func Handler(cluster *lab.Lab) http.Handler {
	mux, site := http.NewServeMux(), built
	if site == nil || cluster != nil {
		site, _ = fs.Sub(source, "site")
		mux.HandleFunc("GET /engine.json", func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, `{"transport":"socket"}`)
		})
		seats := make(chan struct{}, maxSessions)
		mux.HandleFunc("GET /socket", func(w http.ResponseWriter, r *http.Request) {
			select {
			case seats <- struct{}{}:
				defer func() { <-seats }()
				converse(w, r, cluster)
			default:
				http.Error(w, "too many pages are open", http.StatusServiceUnavailable)
			}
		})
	}
	mux.Handle("GET /", http.FileServerFS(site))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !addressedDirectly(r.Host) {
			http.Error(w, "open this page by its address or as localhost", http.StatusForbidden)
			return
		}
		if cluster != nil {
			// A site that framed the page could steer the user's clicks.
			w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		mux.ServeHTTP(w, r)
	})
}

// addressedDirectly refuses a name that another site has pointed at this machine.
func addressedDirectly(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.EqualFold(host, "localhost") || net.ParseIP(strings.Trim(host, "[]")) != nil
}

func converse(w http.ResponseWriter, r *http.Request, cluster *lab.Lab) {
	if r.Header.Get("Origin") != "http://"+r.Host {
		http.Error(w, "only this server's own page may connect", http.StatusForbidden)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(protocol.MaxRequestBytes)
	session := protocol.New(cluster)
	defer session.Close()
	for {
		_, request, err := conn.Read(r.Context())
		if err != nil || conn.Write(r.Context(), websocket.MessageText, session.Handle(request)) != nil {
			return
		}
	}
}
