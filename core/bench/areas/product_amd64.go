//go:build !purego

package areas

import "benchdesk/core/internal/processor"

var hasKernel = processor.AVX2

// addTiles adds left' right to a run of tiles that starts at c, in a matrix of stride columns.
// left has depth rows of tileRows, and right has depth rows of tileCols for each tile. depth and tiles are positive.
//
//go:noescape
func addTiles(c *float64, stride int, left, right *float64, depth, tiles int)
