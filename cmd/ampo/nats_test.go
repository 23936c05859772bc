package main

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nkeys"

	"github.com/ampo-go/ampo/internal/natstest"
)

const natsSecret = "s3cr3t"

// No test of this package may reach the server that the developer's shell names.
func init() {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "NATS_") {
			os.Unsetenv(name)
		}
	}
}

var smallSolve = []string{"solve", "--bounds=0:1", "--dim", "2", "--evals", "5"}

func solveWith(t *testing.T, args ...string) outcome {
	t.Helper()
	return runAmpo(t, slices.Concat(smallSolve, args)...)
}

func (o outcome) withoutSecret(t *testing.T) outcome {
	t.Helper()
	if text := o.stdout + o.stderr; strings.Contains(text, natsSecret) {
		t.Errorf("the secret is shown: %s", text)
	}
	return o
}

func writeNATSFile(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return filepath.ToSlash(path)
}

// serveAndSolve checks that both commands get in with the flags, and keep the secret.
func serveAndSolve(t *testing.T, flags ...string) {
	t.Helper()
	stop := serveAmpo(t, append([]string{"--func", "sphere"}, flags...)...)
	checkpoint := filepath.Join(t.TempDir(), "run.ckpt")
	solveWith(t, append([]string{"--json", "--checkpoint", checkpoint}, flags...)...).expect(t, exitOK).withoutSecret(t)
	stop().expect(t, exitOK).withoutSecret(t)
	if saved, err := os.ReadFile(checkpoint); err != nil || strings.Contains(string(saved), natsSecret) {
		t.Errorf("the checkpoint is missing or holds the secret: %v", err)
	}
}

var smallWorker = []string{"worker", "--func", "sphere"}

func TestNATSAbsencesAreExplained(t *testing.T) {
	t.Parallel()
	closed := natstest.ClosedAddress(t)
	// Each of these waits for a while before it gives up, so they run together.
	phrases := map[chan outcome]string{}
	for phrase, url := range map[string]string{
		"no NATS server answers at " + closed: "nats://ann:" + natsSecret + "@" + closed,
		"JetStream is not enabled":            natstest.Start(t, natstest.Config{NoJetStream: true}).URL(),
	} {
		for _, command := range [][]string{smallSolve, smallWorker} {
			done := make(chan outcome, 1)
			go func() { done <- runAmpo(t, slices.Concat(command, []string{"--nats", url})...) }()
			phrases[done] = phrase
		}
	}
	for done, phrase := range phrases {
		(<-done).expect(t, exitFailed, phrase).withoutSecret(t)
	}

	url := natstest.Start(t, natstest.Config{}).URL()
	solveWith(t, "--nats", url, "--wait", "10ms").expect(t, exitFailed, `no worker on queue "default"`, "ampo worker")
}

// reactingLog is a stderr that calls react on each line, before the command goes on.
type reactingLog struct {
	text  strings.Builder
	react func(line string)
}

func (l *reactingLog) Write(line []byte) (int, error) {
	l.react(string(line))
	return l.text.Write(line)
}

// runReacting runs a command, and hands each line of its stderr to react.
func runReacting(t *testing.T, args []string, react func(line string, interrupt func())) outcome {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stderr := &reactingLog{react: func(line string) { react(line, cancel) }}
	status := run(ctx, args, strings.NewReader(""), io.Discard, stderr)
	return outcome{status: status, stderr: stderr.text.String()}
}

func TestNATSServerMayStartAMomentLater(t *testing.T) {
	server := natstest.Start(t, natstest.Config{})
	flags := []string{"--nats", server.URL()}
	server.Stop()
	runReacting(t, slices.Concat(smallWorker, flags), func(line string, interrupt func()) {
		if strings.Contains(line, "for the NATS server") {
			server.Resume()
		} else if strings.Contains(line, "serves queue") {
			interrupt()
		}
	}).expect(t, exitOK, "serves queue")

	server.Stop()
	runReacting(t, slices.Concat(smallSolve, flags), func(line string, _ func()) {
		if strings.Contains(line, "for the NATS server") {
			server.Resume()
			serveAmpo(t, append(flags, "--func", "sphere")...)
		}
	}).expect(t, exitOK, "for the NATS server")
}

func TestNATSWaitForTheServerCanBeInterrupted(t *testing.T) {
	flags := []string{"--nats", natstest.ClosedAddress(t)}
	atOnce := func(_ string, interrupt func()) { interrupt() }
	runReacting(t, slices.Concat(smallWorker, flags), atOnce).expect(t, exitOK)
	runReacting(t, slices.Concat(smallSolve, flags), atOnce).expect(t, exitFailed, "interrupted")
}

func TestNATSUsage(t *testing.T) {
	url := "nats://" + natstest.ClosedAddress(t)
	solveWith(t, "--func", "sphere", "--queue", "q").expect(t, exitUsage, "--queue applies only with --nats")
	solveWith(t, "--func", "sphere", "--nats", url).expect(t, exitUsage, "cannot be combined")
	for phrase, args := range map[string][]string{
		"--tries":       {"--tries", "0"},
		"--wait":        {"--wait", "-1s"},
		"needs --user":  {"--password", natsSecret},
		"go together":   {"--tlscert", writeNATSFile(t, nil)},
		"readable file": {"--creds", natsSecret},
		"--nkey":        {"--nkey", writeNATSFile(t, []byte(natsSecret))},
	} {
		solveWith(t, append([]string{"--nats", url}, args...)...).expect(t, exitUsage, phrase).withoutSecret(t)
	}
}

func TestNATSHostsHideCredentials(t *testing.T) {
	for servers, want := range map[string]string{
		"box":                              "box:4222",
		"u:s3cr3t@box:1":                   "box:1",
		"tls://s3cr3t@a, nats://u:p@[::1]": "a:4222, [::1]:4222",
		"nats://u:x@s3cr3t@a":              "a:4222",
		"wss://u:s3cr3t@a/path":            "a",
		"nats://u:s3cr3t%zz@a":             "",
		"nats://u:s3cr3t x@a":              "",
		"nats://s3cr3t/x@a":                "",
		"nats://s3cr3t#x@a":                "",
		"nats://s3cr3t?x@a":                "",
		"nats://s3cr3t,x@a":                "",
		"http://u:s3cr3t@a":                "",
		" , ":                              "",
	} {
		got, err := natsHosts(servers)
		if got != want || (err != nil) != (want == "") || strings.Contains(fmt.Sprint(err), natsSecret) {
			t.Errorf("%q gave %q, %v", servers, got, err)
		}
	}
}

func TestNATSPassword(t *testing.T) {
	server := natstest.Start(t, natstest.Config{Extra: fmt.Sprintf("authorization { user: ann, password: %q }", natsSecret)})
	serveAndSolve(t, "--nats", "nats://ann:"+natsSecret+"@"+server.Address)
	serveAndSolve(t, "--nats", server.URL(), "--user", "ann", "--password", natsSecret)
	solveWith(t, "--nats", server.URL(), "--user", "bob", "--password", natsSecret).expect(t, exitFailed, "credentials").withoutSecret(t)

	t.Setenv("NATS_URL", server.URL())
	t.Setenv("NATS_USER", "ann")
	t.Setenv("NATS_PASSWORD", natsSecret)
	serveAndSolve(t)
	solveWith(t, "--func", "sphere").expect(t, exitOK)
	t.Setenv("NATS_URL", "nats://"+natsSecret+"@"+server.Address)
	for _, command := range []string{"solve", "worker"} {
		runAmpo(t, command, "--help").expect(t, exitOK).withoutSecret(t)
	}
}

func TestNATSToken(t *testing.T) {
	url := natstest.Start(t, natstest.Config{Extra: fmt.Sprintf("authorization { token: %q }", natsSecret)}).URL()
	serveAndSolve(t, "--nats", url, "--token", natsSecret)
	serveAndSolve(t, "--nats", url, "--user", natsSecret)
}

func TestNATSNKey(t *testing.T) {
	user, err := nkeys.CreateUser()
	if err != nil {
		t.Fatal(err)
	}
	public, _ := user.PublicKey()
	seed, _ := user.Seed()
	url := natstest.Start(t, natstest.Config{Extra: fmt.Sprintf("authorization { users: [{nkey: %s}] }", public)}).URL()
	serveAndSolve(t, "--nats", url, "--nkey", writeNATSFile(t, seed))
}

func TestNATSCredentialsFile(t *testing.T) {
	config, credentials := natstest.Operator(t)
	url := natstest.Start(t, config).URL()
	serveAndSolve(t, "--nats", url, "--creds", writeNATSFile(t, credentials))
	solveWith(t, "--nats", url).expect(t, exitFailed, "credentials")
}

func TestNATSTLS(t *testing.T) {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	certDER, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	if err != nil {
		t.Fatal(err)
	}
	keyDER, _ := x509.MarshalPKCS8PrivateKey(private)
	cert := writeNATSFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER}))
	key := writeNATSFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}))
	for _, first := range []bool{false, true} {
		url := natstest.Start(t, natstest.Config{Extra: fmt.Sprintf(
			"tls { cert_file: %q, key_file: %q, ca_file: %[1]q, verify: true, timeout: 30, handshake_first: %[3]v }", cert, key, first)}).URL()
		flags := []string{"--nats", url, "--tlscert", cert, "--tlskey", key, fmt.Sprint("--tlsfirst=", first)}
		solveWith(t, flags...).expect(t, exitFailed, "certificate")
		serveAndSolve(t, append(flags, "--tlsca", cert)...)
	}
}
