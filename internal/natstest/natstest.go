// Package natstest runs NATS servers on loopback for tests.
package natstest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Patience bounds every wait. It is long, as only a failing test uses it up.
const Patience = 60 * time.Second

// Config chooses a server. The zero value is the embedded one, with JetStream.
type Config struct {
	// Installed runs the nats-server on PATH, and skips the test if there is none.
	Installed   bool
	NoJetStream bool
	// FileOnly leaves JetStream no memory, so that streams go to its store.
	FileOnly bool
	// Extra is added to the configuration file.
	Extra string

	// clusterText makes the server one of a cluster.
	clusterText string
	// onFetch is called before the embedded server loads an account.
	onFetch func(account string)
}

// Server is a running server, stopped when the test ends.
type Server struct {
	// Name is set in a cluster.
	Name string
	// Address is host:port. It and the Store folder stay the same over restarts.
	Address, Store string

	t      testing.TB
	config Config
	stop   func()
}

// Each runs test in parallel for the embedded server and the installed one.
func Each(t *testing.T, test func(t *testing.T, config Config)) {
	t.Parallel()
	for name, installed := range map[string]bool{"embedded": false, "installed": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, Config{Installed: installed})
		})
	}
}

// Start starts a server on a free port.
func Start(t testing.TB, config Config) *Server {
	t.Helper()
	s := &Server{Address: ClosedAddress(t), Store: t.TempDir(), t: t, config: config}
	t.Cleanup(s.Stop)
	s.Resume()
	return s
}

// URL is the server's address for clients.
func (s *Server) URL() string { return "nats://" + s.Address }

// Stop shuts the embedded server down, or kills the installed one.
func (s *Server) Stop() {
	if s.stop != nil {
		s.stop()
		s.stop = nil
		awaitClosed(s.t, s.Address)
	}
}

// Resume starts a stopped server.
func (s *Server) Resume() {
	s.t.Helper()
	dir := s.t.TempDir()
	text := fmt.Sprintf("listen: %q\nports_file_dir: %q\n%s\n", s.Address, filepath.ToSlash(dir), s.config.Extra+"\n"+s.config.clusterText)
	if memory := "64MB"; !s.config.NoJetStream {
		if s.config.FileOnly {
			memory = "0"
		}
		text += fmt.Sprintf("jetstream { store_dir: %q, max_mem: %s, max_file: 64MB }\n", filepath.ToSlash(s.Store), memory)
	}
	file := filepath.Join(dir, "server.conf")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		s.t.Fatal(err)
	}
	if s.config.Installed {
		s.startInstalled(file)
	} else {
		s.startEmbedded(file)
	}
}

func (s *Server) startEmbedded(configFile string) {
	s.t.Helper()
	options, err := server.ProcessConfigFile(configFile)
	if err != nil {
		s.t.Fatal(err)
	}
	options.NoLog, options.NoSigs, options.PortsFileDir = true, true, ""
	options.AuthTimeout = Patience.Seconds() // a busy machine can miss the default of 2 s
	embedded, err := server.NewServer(options)
	if err != nil {
		s.t.Fatal(err)
	}
	if s.config.onFetch != nil {
		embedded.SetAccountResolver(watchedResolver{embedded.AccountResolver(), s.config.onFetch})
	}
	embedded.Start()
	s.stop = func() {
		embedded.Shutdown()
		embedded.WaitForShutdown()
	}
	if !embedded.ReadyForConnections(Patience) {
		s.t.Fatal("the embedded server did not start")
	}
}

func (s *Server) startInstalled(configFile string) {
	s.t.Helper()
	program, err := exec.LookPath("nats-server")
	if err != nil {
		s.t.Skip("nats-server is not on PATH")
	}
	cmd := exec.Command(program, "-c", configFile)
	if err := cmd.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.stop = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	Eventually(s.t, "nats-server listens", func() bool {
		files, _ := filepath.Glob(filepath.Join(filepath.Dir(configFile), "*.ports"))
		return len(files) > 0
	})
}

// Connect returns a connection that outlasts restarts, closed when the test ends.
func Connect(t testing.TB, url string, options ...nats.Option) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(url, append([]nats.Option{
		nats.MaxReconnects(-1), nats.ReconnectWait(50 * time.Millisecond), nats.Timeout(Patience),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}, options...)...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

// ClosedAddress returns a loopback host:port on which nothing listens. An open
// connection keeps the system from giving the port to another test's server.
func ClosedAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	near, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { near.Close() })
	far, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { far.Close() })
	listener.Close()
	awaitClosed(t, listener.Addr().String())
	return listener.Addr().String()
}

// awaitClosed is needed because a process that another test is starting holds a
// copy of every socket for a moment, and so keeps a closed listener open.
func awaitClosed(t testing.TB, address string) {
	t.Helper()
	Eventually(t, "nothing listens at "+address, func() bool {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			conn.Close()
		}
		return err != nil
	})
}

// Eventually polls until the condition holds.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for start := time.Now(); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > Patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
