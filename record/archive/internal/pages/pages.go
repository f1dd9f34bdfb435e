// Package pages allocates the large arrays of a block.
//
// On a virtual machine, faulting an array in 4 KiB at a time can take as long as
// sorting it. Huge pages avoid that, but many systems give them only on request.
package pages
