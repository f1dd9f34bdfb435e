package cache

import "testing"

// small returns a cache whose default limit is only so many bytes.
func small(limit int64) *Cache { return &Cache{limit: limit} }

func TestAFullCacheRefusesAndLaterStartsAgain(t *testing.T) {
	c := small(100)
	var shelf Shelf[[]byte]
	shelf.Join(c, 1)
	shelf.Store(0, c.Take(100))
	if c.Take(1) != nil {
		t.Fatal("it went past its limit")
	}
	refusals := 0
	for !c.Admits() {
		refusals++
	}
	if refusals < 1000 {
		t.Errorf("it started again after only %d refusals", refusals)
	}
	if shelf.Load(0) != nil || c.Used() != 0 || c.Take(100) == nil {
		t.Errorf("it did not start again empty: it holds %d bytes", c.Used())
	}
}

func TestAPassExceedsTheDefaultLimitUntilItEnds(t *testing.T) {
	c := small(100)
	c.Take(101) // refused, which must not hold the pass up
	end := c.Lift()
	if !c.Admits() || c.Take(1000) == nil {
		t.Fatal("the default limit held a pass back")
	}
	c.Trim()
	if c.Used() < 1000 {
		t.Error("it was emptied during the pass")
	}
	end()
	c.Trim()
	if c.Used() != 0 {
		t.Errorf("it holds %d bytes after the pass", c.Used())
	}
}

func TestALimitThatWasSetHoldsForAPass(t *testing.T) {
	c := New()
	c.SetLimit(100)
	defer c.Lift()()
	if c.Take(101) != nil {
		t.Error("a pass went past the limit")
	}
}
