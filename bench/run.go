//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// cost is what one command took.
type cost struct {
	wall  time.Duration
	bytes int64 // of standard output
}

func (c cost) String() string {
	if c.wall < time.Second/10 {
		return fmt.Sprintf("%.1f ms", c.wall.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", c.wall.Seconds())
}

func (c cost) over(other cost) float64 { return c.wall.Seconds() / other.wall.Seconds() }

// once runs a command, with its output going to the file called stdout.
func (b *bench) once(args ...string) cost {
	if b.err != nil {
		return cost{}
	}
	out, err := os.Create(b.path("stdout"))
	if b.check(err); err != nil {
		return cost{}
	}
	defer out.Close()
	var stderr bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr = out, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.check(fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, &stderr))
	}
	return cost{time.Since(start), b.size(out.Name())}
}

// best repeats a command, more often if it is quick. It removes the file called
// fresh before each run.
func (b *bench) best(fresh string, args ...string) (best cost) {
	start := time.Now()
	for run := 0; b.err == nil && (run < b.runs || run < 100 && time.Since(start) < time.Second); run++ {
		if fresh != "" {
			b.check(os.RemoveAll(fresh))
		}
		if c := b.once(args...); run == 0 || c.wall < best.wall {
			best = c
		}
	}
	return best
}

// resident returns a command's peak memory in MB. GNU time starts it, because Linux
// would charge a child of this large process with the parent's own peak.
func (b *bench) resident(args ...string) float64 {
	b.once(append([]string{"time", "-f", "%M", "-o", b.path("time")}, args...)...)
	kib, err := strconv.ParseFloat(strings.TrimSpace(b.read(b.path("time"))), 64)
	b.check(err)
	return kib * 1024 / 1e6
}

func (b *bench) read(path string) string {
	data, err := os.ReadFile(path)
	b.check(err)
	return string(data)
}

func (b *bench) size(path string) int64 {
	info, err := os.Stat(path)
	if b.check(err); err != nil {
		return 0
	}
	return info.Size()
}

// perCall returns the nanoseconds that each of n calls of do takes, at best.
func (b *bench) perCall(n int, do func(i int) error) float64 {
	best := time.Duration(0)
	for run := 0; run <= b.runs && b.err == nil; run++ { // the first warms up
		start := time.Now()
		for i := range n {
			b.check(do(i))
		}
		if took := time.Since(start); run <= 1 || took < best {
			best = took
		}
	}
	return float64(best) / float64(n)
}
