//go:build !js

package fleet

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/say"
)

const programLog = "server.log"

// program is a node that is another program, such as redis-server.
type program struct {
	*poller
	process *os.Process
	// gone is closed once the process has ended.
	gone chan struct{}
}

func launchProgram(f *Fleet, m *Member, server *otherServer) (instance, error) {
	disk, _ := m.disk.(*live.Disk)
	command := exec.Command(server.path, m.Settings.File)
	command.Dir = disk.Dir
	settings := m.Settings.Clone()
	// Other servers listen everywhere unless they are told not to.
	bind := "bind " + strings.Join(settings.Bind, " ") + "\n"
	text := settings.Rewrite(bind)
	if server.known() {
		// That setting is Slotscope's own.
		text = strings.Replace(text, "\ndialect "+settings.Dialect.String()+"\n", "\n", 1)
	}
	if m.IsSentinel() {
		command.Args = append(command.Args, "--sentinel")
		own, _ := disk.Read(sentinelFile)
		if text += string(own); strings.Contains(string(own), "bind ") {
			text = string(own) + bind + "port " + strconv.Itoa(m.Addr.Port) + "\n"
		}
	}
	if err := disk.Replace(settings.File, []byte(text)); err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(disk.Dir, programLog))
	if err != nil {
		return nil, err
	}
	command.Stdout, command.Stderr = log, log
	release, err := live.StartChild(command)
	if err := errors.Join(err, log.Close()); err != nil {
		return nil, err
	}
	p := &program{f.newPoller(m, 25*time.Millisecond), command.Process, make(chan struct{})}
	go func() {
		err := command.Wait()
		release()
		close(p.gone)
		f.World.Lock()
		defer f.World.Unlock()
		if m.instance == p {
			f.exited(m, lastWords(disk, err))
		}
	}()
	return p, nil
}

func lastWords(disk *live.Disk, err error) error {
	log, _ := disk.Read(programLog)
	if lines := strings.Split(strings.TrimSpace(string(log)), "\n"); err != nil && len(log) > 0 {
		return say.Errorf("%v", lines[len(lines)-1])
	}
	return err
}

func (p *program) Kill() {
	p.poller.Kill()
	_ = p.process.Kill()
	<-p.gone
}

func (p *program) Freeze() { _ = live.Pause(p.process, true) }

func (p *program) Thaw() { _ = live.Pause(p.process, false) }

// Shutdown lets it save, as Ctrl-C does.
func (p *program) Shutdown() error {
	const patience = 15 * time.Second
	p.Thaw()
	if err := p.process.Signal(os.Interrupt); err != nil {
		return err
	}
	select {
	case <-p.gone:
		return nil
	case <-time.After(patience):
		return say.Errorf("it did not stop in %v", patience)
	}
}
