//go:build unix

package main

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/lengthstats"
)

// paper reruns the experiment of Hwang and Hsueh on a column of names.
func (b *bench) paper(t *table, column string) {
	i := slices.Index(t.names, column)
	if i < 0 {
		b.check(fmt.Errorf("%s has no column %q", t.path, column))
		return
	}
	var sets [3]lengthstats.Column
	seen := map[string]bool{}
	for _, name := range t.columns[i] {
		sets[0].Add([]byte(name))
		if !seen[name] {
			seen[name] = true
			if sets[1].Add([]byte(name)); utf8.RuneCountInString(name) > 3 {
				sets[2].Add([]byte(name))
			}
		}
	}
	fmt.Println("\n| Data set | Rows | Mean | S(1) | Best L | S | Min-worst L | S | Contiguous, floating, fixed at the best L | The same at L = 9 | ρ₂ at L = 3 after 2,000, 5,000 and all rows |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for n, name := range []string{"1: all", "2: distinct", "3: distinct, over 3 characters"} {
		c, h := &sets[n], sets[n].Histogram()
		minWorst, best := h.MinWorst(c.Distinct()), 1
		for length := 2; length <= max(minWorst, 12); length++ {
			if c.Measure(length).Space < c.Measure(best).Space {
				best = length
			}
		}
		fmt.Printf("| %s | %d | %.2f | %.2f | %d | %.2f | %d | %.2f | %s | %s |%s |\n", name, h.Rows(), h.Mean(), c.Measure(1).Space,
			best, c.Measure(best).Space, minWorst, c.Measure(minWorst).Space, partitioned(h, best), partitioned(h, 9), novelty(c))
	}
}

func partitioned(h *lengthstats.Histogram, length int) string {
	if length == 1 {
		return fmt.Sprintf("%.2f", h.Contiguous(1))
	}
	return fmt.Sprintf("%.2f, %.2f, %.2f", h.Contiguous(length), h.Floating(length), h.Fixed(length))
}

func novelty(c *lengthstats.Column) (text string) {
	for _, n := range c.Measure(3).Novelty {
		for _, p := range n.Curve {
			if n.K == 2 && (p.Rows == 2000 || p.Rows == 5000 || p.Rows == c.Histogram().Rows()) {
				text += fmt.Sprintf(" %.2f", p.Rate)
			}
		}
	}
	return text
}
