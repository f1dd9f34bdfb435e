// Package samples makes up registry tables, for trying zizu and measuring it.
// The counties and districts are Taiwan's; every owner and address is invented.
package samples

import (
	"io"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// New returns a vehicle register of n rows: a number, the owner, the owner's
// address, a date in the Republic of China's calendar, and the kind of vehicle.
//
// The rows depend on the seed alone, on every platform, and a shorter table is the
// beginning of a longer one. New owners keep coming however long it is, in constant
// memory. Every character has a code in cp950.
func New(n int, seed uint64) rows.Reader {
	schema := rows.NewSchema("編號", "車主", "地址", "登記日期", "車種")
	schema.Name = "registry"
	return &register{
		schema: schema,
		left:   n,
		world:  world{newVocabulary(), seed},
		dice:   diceFor(seed, ofRows, 0),
		values: make([]rows.Value, len(schema.Columns)),
	}
}

type register struct {
	schema *rows.Schema
	left   int
	world  world
	dice   dice
	number uint64 // of the last row
	owners uint64 // met so far
	values []rows.Value
}

func (r *register) Schema() *rows.Schema { return r.schema }

func (r *register) Read() (rows.Row, error) {
	if r.left <= 0 {
		return rows.Row{}, io.EOF
	}
	r.left--
	r.number++
	if r.dice.percent(10) { // entries that were struck off
		r.number += r.dice.below(5)
	}
	v, owner := r.values, r.nextOwner()
	v[0].Data = appendPadded(v[0].Data[:0], r.number, 8)
	v[1].Data, v[2].Data = r.world.appendOwner(v[1].Data[:0], v[2].Data[:0], owner)
	v[3].Data = r.appendDate(v[3].Data[:0])
	v[4].Data = append(v[4].Data[:0], r.dice.usual(r.world.vehicles)...)
	return rows.Row{Values: v}, nil
}

// nextOwner is mostly a new owner, sometimes any earlier one, and sometimes a
// fleet, of which a few are very large.
func (r *register) nextOwner() uint64 {
	switch roll := r.dice.below(100); {
	case r.owners == 0 || roll < 66:
		r.owners++
		return r.owners - 1
	case roll < 80:
		return r.dice.below(r.owners)
	}
	return fleetEvery * r.dice.zipf(r.owners/fleetEvery+1)
}

// appendDate adds a day of the years 80 to 113 (1991 to 2024) as YYYMMDD.
func (r *register) appendDate(dst []byte) []byte {
	days := [...]uint64{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}
	year := 113 - min(r.dice.below(34), r.dice.below(34))
	month := r.dice.below(12)
	return appendPadded(dst, year*10000+(month+1)*100+r.dice.below(days[month])+1, 7)
}

func appendPadded(dst []byte, n uint64, width int) []byte {
	for power := uint64(10); width > 1; width, power = width-1, power*10 {
		if n < power {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendUint(dst, n, 10)
}
