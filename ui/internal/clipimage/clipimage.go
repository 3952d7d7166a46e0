// Package clipimage puts a picture or a formatted table on the Windows clipboard. Fyne's holds only text.
package clipimage

import (
	"encoding/binary"
	"image"
	"image/draw"
	"math"
)

// bitmapHeader is Windows' BITMAPINFOHEADER.
type bitmapHeader struct {
	Size                       uint32
	Width, Height              int32
	Planes, BitCount           uint16
	Compression, ImageSize     uint32
	XPerMetre, YPerMetre       int32
	ColoursUsed, ColoursNeeded uint32
}

// bitmap encodes an opaque picture as a device-independent bitmap: rows from the bottom up, in blue, green and red.
func bitmap(picture image.Image, dpi int) []byte {
	pixels := image.NewRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	draw.Draw(pixels, pixels.Rect, picture, picture.Bounds().Min, draw.Src)
	width, height := pixels.Rect.Dx(), pixels.Rect.Dy()
	stride, perMetre := (3*width+3)&^3, int32(math.Round(float64(dpi)/0.0254))
	data, _ := binary.Append(nil, binary.LittleEndian, bitmapHeader{ // It fails only for types without a fixed size.
		Size: 40, Width: int32(width), Height: int32(height), Planes: 1, BitCount: 24,
		ImageSize: uint32(stride * height), XPerMetre: perMetre, YPerMetre: perMetre,
	})
	row := make([]byte, stride)
	for y := height - 1; y >= 0; y-- {
		for x := range width {
			pixel := pixels.RGBAAt(x, y)
			row[3*x], row[3*x+1], row[3*x+2] = pixel.B, pixel.G, pixel.R
		}
		data = append(data, row...)
	}
	return data
}
