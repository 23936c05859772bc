package natstest

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// Operator returns a server that admits one user, and that user's credentials file.
func Operator(t testing.TB) (config Config, credentials []byte) {
	t.Helper()
	config, credentials, _ = newOperator(t)
	return config, credentials
}

// StartHalfLoaded starts a server that is held in the middle of loading the
// user's account, as it is for a moment when the account's first client
// connects. It lets the user in, but has no JetStream for it until finish.
func StartHalfLoaded(t testing.TB) (url string, user nats.Option, finish func()) {
	t.Helper()
	config, credentials, exporterID := newOperator(t)
	var held atomic.Bool
	released := make(chan struct{})
	config.onFetch = func(account string) {
		// The server loads what an account imports before it sets up JetStream.
		if account == exporterID && !held.Swap(true) {
			<-released
		}
	}
	url, user = Start(t, config).URL(), nats.UserCredentialBytes(credentials)

	var first sync.WaitGroup
	first.Go(func() {
		// This client only starts the loading, and may time out while it is held.
		if conn, err := nats.Connect(url, user, nats.Timeout(Patience)); err == nil {
			conn.Close()
		}
	})
	finish = sync.OnceFunc(func() { close(released); first.Wait() })
	t.Cleanup(finish)
	Eventually(t, "the server is loading the account", held.Load)
	return url, user, finish
}

type watchedResolver struct {
	server.AccountResolver
	onFetch func(account string)
}

func (r watchedResolver) Fetch(account string) (string, error) {
	r.onFetch(account)
	return r.AccountResolver.Fetch(account)
}

// newOperator also names an account from which the user's account imports.
func newOperator(t testing.TB) (config Config, credentials []byte, exporterID string) {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	identity := func(kind nkeys.PrefixByte) (nkeys.KeyPair, string) {
		pair, err := nkeys.CreatePair(kind)
		check(err)
		public, err := pair.PublicKey()
		check(err)
		return pair, public
	}
	sign := func(claims jwt.Claims, signer nkeys.KeyPair) string {
		token, err := claims.Encode(signer)
		check(err)
		return token
	}
	operator, operatorID := identity(nkeys.PrefixByteOperator)
	account, accountID := identity(nkeys.PrefixByteAccount)
	_, systemID := identity(nkeys.PrefixByteAccount)
	_, exporterID = identity(nkeys.PrefixByteAccount)
	user, userID := identity(nkeys.PrefixByteUser)

	accountClaims := jwt.NewAccountClaims(accountID)
	accountClaims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1}
	accountClaims.Imports.Add(&jwt.Import{Account: exporterID, Subject: "news", Type: jwt.Stream})
	exporterClaims := jwt.NewAccountClaims(exporterID)
	exporterClaims.Exports.Add(&jwt.Export{Subject: "news", Type: jwt.Stream})
	config.Extra = fmt.Sprintf("operator: %s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: { %[2]s: %s, %s: %s, %s: %s }",
		sign(jwt.NewOperatorClaims(operatorID), operator),
		systemID, sign(jwt.NewAccountClaims(systemID), operator), accountID, sign(accountClaims, operator),
		exporterID, sign(exporterClaims, operator))

	seed, err := user.Seed()
	check(err)
	credentials, err = jwt.FormatUserConfig(sign(jwt.NewUserClaims(userID), account), seed)
	check(err)
	return config, credentials, exporterID
}
