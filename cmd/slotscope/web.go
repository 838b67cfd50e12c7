package main

import (
	"fmt"
	"net"
	"net/http"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/web"
)

// defaultPage stays the same from run to run, since the browser keeps lesson progress by address.
const defaultPage = "127.0.0.1:8384"

type pageFlags struct {
	addr   string
	noOpen bool
}

func webCommand() *cobra.Command {
	var page pageFlags
	command := &cobra.Command{
		Use:     "web [FILE|LINK]",
		Short:   "Open the playground in a browser",
		Example: "  slotscope web\n  slotscope web failover.lab --addr 127.0.0.1:8080 --no-open",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return page.serveScenario(command, nil, 0)
			}
			given, err := readScenario(command, args[0])
			if err != nil {
				return err
			}
			return page.serveScenario(command, given.Scenario, given.at)
		},
	}
	page.addFlags(command.Flags())
	return command
}

func (p *pageFlags) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&p.addr, "addr", "", "where to serve the page (default "+defaultPage+", or a free port)")
	flags.BoolVar(&p.noOpen, "no-open", false, "do not open a browser")
}

func (p *pageFlags) serveScenario(command *cobra.Command, scenario *lab.Scenario, at time.Duration) error {
	suffix := ""
	if scenario != nil {
		fragment, err := scenario.Fragment(at)
		if err != nil {
			return unreadable(err)
		}
		suffix = "#" + fragment
	}
	stop, err := p.serve(command, nil, suffix)
	if err != nil {
		return err
	}
	defer stop()
	<-command.Context().Done()
	return nil
}

func (p *pageFlags) listen() (net.Listener, error) {
	if p.addr == "" {
		if listener, err := net.Listen("tcp", defaultPage); err == nil {
			return listener, nil
		}
		return net.Listen("tcp", "127.0.0.1:0")
	}
	// Every address has to be asked for by name, as 0.0.0.0.
	if strings.LastIndexByte(p.addr, ':') <= 0 {
		return net.Listen("tcp", "127.0.0.1:"+strings.TrimPrefix(p.addr, ":"))
	}
	return net.Listen("tcp", p.addr)
}

func (p *pageFlags) serve(command *cobra.Command, cluster *lab.Lab, suffix string) (stop func(), err error) {
	listener, err := p.listen()
	if err != nil {
		return nil, failed(fmt.Errorf("%w; choose another with --addr", err))
	}
	server := &http.Server{Handler: web.Handler(cluster), ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }()
	if addr, _ := listener.Addr().(*net.TCPAddr); !addr.IP.IsLoopback() {
		fmt.Fprintln(command.ErrOrStderr(), "slotscope: warning: anyone who can reach", addr, "can use the page")
	}
	url := "http://" + listener.Addr().String() + "/" + suffix
	fmt.Fprintln(command.OutOrStdout(), "The page is at", url)
	if !p.noOpen {
		go openBrowser(url)
	}
	return func() { _ = server.Close() }, nil
}

// openBrowser may fail: the address has been printed.
func openBrowser(url string) {
	switch runtime.GOOS {
	case "darwin":
		_ = exec.Command("open", url).Run()
	case "windows":
		_ = exec.Command("rundll32", "url.dll,FileProtocolHandler", url).Run()
	default:
		_ = exec.Command("xdg-open", url).Run()
	}
}
