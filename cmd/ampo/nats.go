package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"
)

// natsSetting is a flag that falls back on a variable. The variable is not the
// flag's default, which --help would print.
type natsSetting struct{ flag, variable string }

func (s *natsSetting) register(flags *pflag.FlagSet, name, variable, help string) {
	s.variable = variable
	flags.StringVar(&s.flag, name, "", fmt.Sprintf("%s (default $%s)", help, variable))
}

func (s *natsSetting) value() string { return cmp.Or(s.flag, os.Getenv(s.variable)) }

// natsFlags say which server and queue to use. The credentials' flags and
// variables have the names that the nats command gives them.
type natsFlags struct {
	servers, user, password, token, creds, nkey, cert, key, ca natsSetting

	queue    string
	tlsFirst bool
}

func (f *natsFlags) register(flags *pflag.FlagSet) {
	f.servers.register(flags, "nats", "NATS_URL", "`URL` of the NATS server, or several with commas")
	flags.StringVar(&f.queue, "queue", "default", "`NAME` that solvers and workers of one objective share")
	f.user.register(flags, "user", "NATS_USER", "NATS user `NAME`")
	f.password.register(flags, "password", "NATS_PASSWORD", "NATS `PASSWORD`")
	f.token.register(flags, "token", "NATS_TOKEN", "NATS `TOKEN`")
	f.creds.register(flags, "creds", "NATS_CREDS", "NATS credentials `FILE`")
	f.nkey.register(flags, "nkey", "NATS_NKEY", "`FILE` with a NATS NKey seed")
	f.cert.register(flags, "tlscert", "NATS_CERT", "`FILE` with the TLS client certificate")
	f.key.register(flags, "tlskey", "NATS_KEY", "`FILE` with its private key")
	f.ca.register(flags, "tlsca", "NATS_CA", "`FILE` with the authorities to trust for the NATS server")
	flags.BoolVar(&f.tlsFirst, "tlsfirst", false, "start TLS before the NATS server's greeting")
}

// A server that was started together with this command may not listen yet.
const (
	natsStartGrace = 3 * time.Second
	natsDialPause  = 100 * time.Millisecond
)

// dial soon fails if there is no server, but outlasts its later absence.
func (f *natsFlags) dial(ctx context.Context, name string, logf func(string, ...any)) (*nats.Conn, error) {
	servers := f.servers.value()
	hosts, err := natsHosts(servers)
	if err != nil {
		return nil, err
	}
	options, err := f.security()
	if err != nil {
		return nil, err
	}
	options = append(options,
		nats.Name(name), nats.Timeout(5*time.Second), nats.MaxReconnects(-1), nats.ReconnectWait(500*time.Millisecond),
		nats.PingInterval(10*time.Second),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { logf("%v", err) }))
	conn, err := nats.Connect(servers, options...)
	if errors.Is(err, nats.ErrNoServers) {
		logf("waiting up to %v for the NATS server at %s", natsStartGrace, hosts)
	}
	for start := time.Now(); errors.Is(err, nats.ErrNoServers) && time.Since(start) < natsStartGrace; {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(natsDialPause):
			conn, err = nats.Connect(servers, options...)
		}
	}
	switch {
	case err == nil:
		return conn, nil
	case errors.Is(err, nats.ErrNoServers):
		return nil, fmt.Errorf("no NATS server answers at %s: start one with nats-server -js", hosts)
	case errors.Is(err, nats.ErrAuthorization):
		return nil, fmt.Errorf("the NATS server at %s wants other credentials (--user and --password, --token, --creds or --nkey): %w", hosts, err)
	}
	return nil, fmt.Errorf("cannot connect to the NATS server at %s: %w", hosts, err)
}

func (f *natsFlags) security() ([]nats.Option, error) {
	var options []nats.Option
	switch user, password := f.user.value(), f.password.value(); {
	case password != "" && user == "":
		return nil, usagef("--password ($NATS_PASSWORD) needs --user")
	case password != "":
		options = append(options, nats.UserInfo(user, password))
	case user != "": // as with the nats command and in a URL, a user alone is a token
		options = append(options, nats.Token(user))
	}
	if token := f.token.value(); token != "" {
		options = append(options, nats.Token(token))
	}

	// What was given as a path may be the secret itself, so no error repeats it.
	for name, setting := range map[string]*natsSetting{"creds": &f.creds, "nkey": &f.nkey, "tlscert": &f.cert, "tlskey": &f.key, "tlsca": &f.ca} {
		if path := setting.value(); path != "" {
			if _, err := os.ReadFile(path); err != nil {
				return nil, usagef("--%s ($%s) must name a readable file: %w", name, setting.variable, errors.Unwrap(err))
			}
		}
	}
	if path := f.creds.value(); path != "" {
		options = append(options, nats.UserCredentials(path))
	}
	if path := f.nkey.value(); path != "" {
		option, err := nats.NkeyOptionFromSeed(path)
		if err != nil {
			return nil, usagef("--nkey: %w", err)
		}
		options = append(options, option)
	}
	if cert, key := f.cert.value(), f.key.value(); cert != "" && key != "" {
		options = append(options, nats.ClientCert(cert, key))
	} else if cert != key {
		return nil, usagef("--tlscert and --tlskey go together")
	}
	if path := f.ca.value(); path != "" {
		options = append(options, nats.RootCAs(path))
	}
	if f.tlsFirst {
		options = append(options, nats.TLSHandshakeFirst())
	}
	return options, nil
}

// natsHosts returns the servers without their credentials. It refuses a list in
// which part of a password could pass for a host, and never quotes it.
func natsHosts(servers string) (string, error) {
	invalid := usagef("--nats ($NATS_URL) must look like nats://host:4222 or nats://user:password@host:4222, with any / ? # , %% or space in the password percent-encoded")
	var hosts []string
	for server := range strings.SplitSeq(servers, ",") {
		if server = strings.TrimSpace(server); server == "" {
			continue
		}
		if !strings.Contains(server, "://") {
			if len(hosts) > 0 && strings.Contains(server, "@") {
				return "", invalid
			}
			server = "nats://" + server
		}
		u, err := url.Parse(server)
		if err != nil || u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", invalid
		}
		switch u.Scheme {
		case "nats", "tls":
			hosts = append(hosts, net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), "4222")))
		case "ws", "wss":
			hosts = append(hosts, u.Host)
		default:
			return "", usagef("--nats ($NATS_URL) must start with nats://, tls://, ws:// or wss://")
		}
	}
	if len(hosts) == 0 {
		return "", usagef("give the NATS server with --nats URL or $NATS_URL")
	}
	return strings.Join(hosts, ", "), nil
}

// natsLog writes whole lines, from any goroutine.
func natsLog(stderr io.Writer) func(string, ...any) {
	var mu sync.Mutex
	return func(format string, args ...any) {
		mu.Lock()
		defer mu.Unlock()
		notify(stderr, fmt.Sprintf(format, args...))
	}
}
