package figure

import (
	"cmp"
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
)

// The angles, in degrees, from which a surface is seen until the user turns it.
const (
	restingTurn = 32
	restingTilt = 28
)

// LimitTilt keeps a change of tilt between the side view and the view from above.
func LimitTilt(change float64) float64 { return min(max(change, 5-restingTilt), 85-restingTilt) }

// camera projects the box from (-1, -1, 0) to (1, 1, boxHeight) onto the page, without perspective.
type camera struct {
	sinTurn, cosTurn, sinTilt, cosTilt float64
	origin                             canvas.Point
	zoomX, zoomY                       float64
}

const boxHeight = 1.25

// newCamera fits the box into the area at any turn, so that it keeps its size while it is dragged round.
func newCamera(area canvas.Rect, turn, tilt float64) camera {
	var c camera
	c.sinTurn, c.cosTurn = math.Sincos((restingTurn + math.Mod(turn, 360)) * math.Pi / 180)
	c.sinTilt, c.cosTilt = math.Sincos((restingTilt + LimitTilt(tilt)) * math.Pi / 180)
	c.zoomX, c.zoomY = area.Width()/(2*math.Sqrt2), area.Height()/(2*math.Sqrt2*c.sinTilt+boxHeight*c.cosTilt)
	c.zoomX, c.zoomY = min(c.zoomX, 1.6*c.zoomY), min(c.zoomY, 1.2*c.zoomX)
	c.origin = canvas.Pt(area.Middle().X, area.Middle().Y+c.zoomY*boxHeight*c.cosTilt/2)
	return c
}

// depth grows away from the viewer.
func (c camera) depth(x, y float64) float64 { return x*c.sinTurn + y*c.cosTurn }

func (c camera) project(x, y, z float64) canvas.Point {
	return canvas.Pt(
		c.origin.X+c.zoomX*(x*c.cosTurn-y*c.sinTurn),
		c.origin.Y-c.zoomY*(c.depth(x, y)*c.sinTilt+z*c.cosTilt),
	)
}

// altitude is the height of a drop in the box. It is linear near the peak and logarithmic in the tail.
func (r relief) altitude(drop float64) float64 {
	if len(r.levels) == 0 {
		return boxHeight / 2
	}
	const knee = 5
	floor := min(r.deepest, 10*r.levels[len(r.levels)-1])
	return boxHeight * (1 - math.Log1p(min(drop, floor)/knee)/math.Log1p(floor/knee))
}

func (d *drawing) drawSurface(r relief) {
	area := canvas.Box(d.room.Left+46, d.room.Top, d.room.Right-30, d.room.Bottom-16)
	if !d.fits(area) {
		return
	}
	c := newCamera(area, d.style.Turn, d.style.Tilt)
	x, y := axisScale(r.X, -1, 1), axisScale(r.Y, -1, 1)
	d.walls(c, r)
	var taken []canvas.Rect
	nearX, nearY := -math.Copysign(1, c.sinTurn), -math.Copysign(1, c.cosTurn)
	d.floorAxis(x, r.XLabel, &taken, func(along, out float64) canvas.Point { return c.project(along, nearY*out, 0) })
	d.floorAxis(y, r.YLabel, &taken, func(along, out float64) canvas.Point { return c.project(nearX*out, along, 0) })
	for _, f := range facets(c, r, x, y) {
		k, _ := slices.BinarySearch(r.levels, f.drop)
		ink := mix(d.shade(r, k), rgb(0x0b1c30), f.shadow)
		d.Fill(ink, f.ring.Grown(max(d.page.Grain/2, 0.25))) // Or seams would show between neighbours.
		if len(f.mesh) > 0 {
			d.Stroke(canvas.Pen{Ink: mix(ink, rgb(0x0b1c30), 0.3), Width: 0.6}, f.mesh...)
		}
	}
	mark := func(at *[2]float64, draw func(canvas.Point)) {
		if at != nil && x.holds(at[0]) && y.holds(at[1]) {
			drop := r.drop(nearest(r.X, at[0]), nearest(r.Y, at[1]))
			draw(c.project(x.place(at[0]), y.place(at[1]), r.altitude(drop)))
		}
	}
	mark(r.Fixed, d.fixedMark)
	mark(r.Best, d.bestMark)
}

// facet is the part of one cell of the surface that lies between two contours.
type facet struct {
	ring                canvas.Path
	depth, drop, shadow float64
	// mesh is the wires that run along the cell's sides.
	mesh []canvas.Path
}

// vertex is a corner of a facet on the page, with its height in the box.
type vertex struct {
	canvas.Point
	z float64
}

// facets lists the pieces of the surface from the back to the front.
func facets(c camera, r relief, x, y scale) []facet {
	var list []facet
	for i := range len(r.X) - 1 {
		for j := range len(r.Y) - 1 {
			x0, x1, y0, y1 := x.place(r.X[i]), x.place(r.X[i+1]), y.place(r.Y[j]), y.place(r.Y[j+1])
			drops := [4]float64{r.drop(i, j), r.drop(i+1, j), r.drop(i+1, j+1), r.drop(i, j+1)}
			if math.IsInf(slices.Max(drops[:]), 1) {
				continue
			}
			cell := make([]vertex, 4)
			for k, at := range [4][2]float64{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}} {
				z := r.altitude(drops[k])
				cell[k] = vertex{c.project(at[0], at[1], z), z}
			}
			slopeX := (cell[1].z + cell[2].z - cell[0].z - cell[3].z) / 2 / (x1 - x0)
			slopeY := (cell[2].z + cell[3].z - cell[0].z - cell[1].z) / 2 / (y1 - y0)
			whole := facet{depth: c.depth(x0+x1, y0+y1), shadow: c.shadow(slopeX, slopeY)}
			list = append(list, r.split(whole, cell, slices.Min(drops[:]), slices.Max(drops[:]))...)
			list[len(list)-1].mesh = r.wires(cell, i, j)
		}
	}
	slices.SortStableFunc(list, func(a, b facet) int { return cmp.Compare(b.depth, a.depth) })
	return list
}

// wires gives the sides of cell i, j that lie on the mesh, which has about fifteen wires each way.
func (r relief) wires(cell []vertex, i, j int) []canvas.Path {
	onMesh := func(index, count int) bool { return index%((count+14)/15) == 0 || index == count-1 }
	var wires []canvas.Path
	for k, on := range [4]bool{onMesh(j, len(r.Y)), onMesh(i+1, len(r.X)), onMesh(j+1, len(r.Y)), onMesh(i, len(r.X))} {
		if on {
			wires = append(wires, canvas.Path{cell[k].Point, cell[(k+1)%4].Point})
		}
	}
	return wires
}

// shadow darkens the slopes that face away from a light above the viewer's left shoulder.
func (c camera) shadow(slopeX, slopeY float64) float64 {
	across, away := slopeX*c.cosTurn-slopeY*c.sinTurn, c.depth(slopeX, slopeY)
	light := (0.55*across + 0.3*away + 0.78) / math.Sqrt(1+across*across+away*away)
	if math.IsNaN(light) {
		return 0
	}
	return 0.26 * (1 - light)
}

// split gives the whole cell the colour of its lowest corner,
// and lays over it the part above each contour that crosses it.
func (r relief) split(f facet, cell []vertex, least, most float64) []facet {
	f.ring, f.drop = above(cell, math.Inf(-1)), most
	list := []facet{f}
	for _, level := range slices.Backward(r.levels) {
		if level >= least && level < most {
			f.ring, f.drop = above(cell, r.altitude(level)), level
			list = append(list, f)
		}
	}
	return list
}

// above is the part of a cell that is at least z high.
func above(cell []vertex, z float64) canvas.Path {
	ring := make(canvas.Path, 0, 5)
	for k, a := range cell {
		b := cell[(k+1)%len(cell)]
		if a.z >= z {
			ring = append(ring, a.Point)
		}
		if (a.z >= z) != (b.z >= z) {
			ring = append(ring, a.Towards(b.Point, (z-a.z)/(b.z-a.z)))
		}
	}
	return ring
}

// walls draws the floor, and the contour levels on the two far walls.
func (d *drawing) walls(c camera, r relief) {
	farX, farY := math.Copysign(1, c.sinTurn), math.Copysign(1, c.cosTurn)
	wall := func(z float64) canvas.Path {
		return canvas.Path{c.project(-farX, farY, z), c.project(farX, farY, z), c.project(farX, -farY, z)}
	}
	floor, top := wall(0), wall(boxHeight)
	lines := []canvas.Path{floor, {floor[0], top[0]}, {floor[1], top[1]}, {floor[2], top[2]}}
	style, last := d.label(noteSize).Aligned(canvas.Right), math.Inf(-1)
	for _, level := range append([]float64{0}, r.levels...) {
		path := wall(r.altitude(level))
		end := slices.MinFunc(path, func(a, b canvas.Point) int { return cmp.Compare(a.X, b.X) })
		if end.Y > last+noteSize*1.3 && end.Y < max(floor[0].Y, floor[2].Y)-noteSize {
			lines, last = append(lines, path), end.Y
			d.Text(canvas.Pt(end.X-labelGap, end.Y+capMiddle*noteSize), d.significant(-level, 3), style)
		}
	}
	d.Stroke(thin(d.grid), lines...)
}

// floorAxis labels a near edge of the floor.
// at gives the point so far along the edge, where out is 1 on the edge itself.
func (d *drawing) floorAxis(s scale, title string, taken *[]canvas.Rect, at func(along, out float64) canvas.Point) {
	from, to := at(-1, 1), at(1, 1)
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	// The labels stand off at right angles to the edge as it is seen.
	normal := canvas.Pt((from.Y-to.Y)/length, (to.X-from.X)/length)
	if out, on := at(0, 2), at(0, 1); normal.X*(out.X-on.X)+normal.Y*(out.Y-on.Y) < 0 {
		normal = canvas.Pt(-normal.X, -normal.Y)
	}
	write := func(p canvas.Point, text string, distance float64, style canvas.TextStyle) {
		w, h := style.Width(text)/2+2, style.Size/2+1
		distance += math.Abs(normal.X)*w + math.Abs(normal.Y)*h
		outside := canvas.Pt(p.X+normal.X*distance, p.Y+normal.Y*distance)
		p = canvas.Box(w, h, d.page.Width-w, d.room.Bottom).Clamp(outside)
		if box := canvas.Box(p.X-w, p.Y-h, p.X+w, p.Y+h); !slices.ContainsFunc(*taken, box.Overlaps) {
			*taken = append(*taken, box)
			d.Text(canvas.Pt(p.X, p.Y+capMiddle*style.Size), text, style.Aligned(canvas.Centre))
		}
	}
	style := d.label(noteSize)
	ticks := d.numberTicks(scale{s.extent, 0, length * 1.2, s.log}, 0, style)
	name := canvas.TextStyle{Size: bodySize, Ink: d.text}
	titleDistance := 12 + math.Abs(normal.X)*widest(ticks, style) + math.Abs(normal.Y)*noteSize
	write(at(0, 1), name.Shorten(title, d.room.Width()/3), titleDistance, name)
	lines := []canvas.Path{{from, to}}
	for _, t := range ticks {
		p := at(s.place(t.at), 1)
		lines = append(lines, canvas.Segment(p.X, p.Y, p.X+normal.X*4, p.Y+normal.Y*4))
		write(p, t.label, 4, style)
	}
	d.Stroke(thin(d.axis), lines...)
}
