package server

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// logger writes a node's events as lines of a log.
type logger struct {
	out      io.Writer
	file     *os.File
	settings *config.Settings
}

func openLog(settings *config.Settings, out io.Writer) (*logger, error) {
	if settings.LogFile == "" {
		return &logger{out: out, settings: settings}, nil
	}
	file, err := os.OpenFile(inDir(settings, settings.LogFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return nil, fmt.Errorf("logfile: %w", err)
	}
	return &logger{file, file, settings}, nil
}

func (l *logger) close() {
	if l.file != nil {
		_ = l.file.Close()
	}
}

func (l *logger) print(warning bool, text string) {
	if l.settings.LogLevel == "nothing" {
		return
	}
	mark := "*"
	if warning {
		mark = "#"
	} else if l.settings.LogLevel == "warning" {
		return
	}
	fmt.Fprintf(l.out, "%d %s %s %s\n", os.Getpid(), time.Now().Format("02 Jan 2006 15:04:05.000"), mark, resp.Printable(text))
}

// Emit implements event.Sink.
func (l *logger) Emit(e event.Event) {
	if e.Kind.Weight != event.Routine {
		l.print(e.Kind.Tone == event.Bad || e.Kind.Tone == event.Warning, e.Says.String())
	}
}

// Name implements event.Sink.
func (l *logger) Name(id string, addr host.Addr) string {
	if addr.Port == 0 {
		return fmt.Sprintf("%.8s", id)
	}
	return addr.String()
}
