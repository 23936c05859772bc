package natstest

import (
	"fmt"
	"strings"
	"testing"
)

// Cluster is servers that share JetStream.
type Cluster []*Server

// StartCluster returns once the servers listen, which is before they have a leader.
func StartCluster(t testing.TB, size int, config Config) Cluster {
	t.Helper()
	addresses, routes := make([]string, size), make([]string, size)
	for i := range size {
		addresses[i] = ClosedAddress(t)
		routes[i] = fmt.Sprintf("%q", "nats://"+addresses[i])
	}
	cluster := make(Cluster, size)
	for i, address := range addresses {
		name := fmt.Sprint("server", i)
		config.clusterText = fmt.Sprintf("server_name: %s\ncluster { name: test, listen: %q, routes: [%s] }", name, address, strings.Join(routes, ", "))
		cluster[i] = Start(t, config)
		cluster[i].Name = name
	}
	return cluster
}

// URL lists every server, for a client that is to outlast the loss of any.
func (c Cluster) URL() string {
	urls := make([]string, len(c))
	for i, s := range c {
		urls[i] = s.URL()
	}
	return strings.Join(urls, ",")
}

// Stop stops the server of that name.
func (c Cluster) Stop(name string) {
	for _, s := range c {
		if s.Name == name {
			s.Stop()
			return
		}
	}
	c[0].t.Fatalf("the cluster has no server %q", name)
}
