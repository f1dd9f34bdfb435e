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

// faster returns the better of a new cost and the best so far, which is zero at first.
func faster(best, next cost) cost {
	if best.wall == 0 || next.wall < best.wall {
		return next
	}
	return best
}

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
		best = faster(best, b.command(fresh, args...)())
	}
	return best
}

// inTurns returns the best of each of two measurements. They alternate, so that a slow
// minute of the machine falls on both. Quick ones are repeated more often.
func (b *bench) inTurns(first, second func() cost) (bestFirst, bestSecond cost) {
	start := time.Now()
	for run := 0; b.err == nil && (run < b.runs || run < 200 && time.Since(start) < time.Duration(b.runs)*time.Second/2); run++ {
		bestFirst = faster(bestFirst, first())
		bestSecond = faster(bestSecond, second())
	}
	return bestFirst, bestSecond
}

// command returns a measurement of a command. It first removes the file called fresh, if any.
func (b *bench) command(fresh string, args ...string) func() cost {
	return func() cost {
		if fresh != "" {
			b.check(os.RemoveAll(fresh))
		}
		return b.once(args...)
	}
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
