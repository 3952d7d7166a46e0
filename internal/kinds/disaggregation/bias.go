package disaggregation

import (
	"encoding/json"
	"fmt"

	"benchdesk/internal/kind/option"
)

// bias is "none", "estimated" or a number.
type bias string

const (
	noBias        bias = "none"
	estimatedBias bias = "estimated"
)

func (b bias) isEstimated() bool { return b == "" || b == estimatedBias }

// number is nil for a word.
func (b bias) number() (*float64, error) {
	if b.isEstimated() || b == noBias {
		return nil, nil
	}
	x, err := option.ParseNumber(string(b))
	if err != nil {
		return nil, fmt.Errorf("%q is not none, estimated or a number", string(b))
	}
	return &x, nil
}

// MarshalJSON writes a number without quotes.
func (b bias) MarshalJSON() ([]byte, error) {
	if x, _ := b.number(); x != nil {
		return json.Marshal(*x)
	}
	return json.Marshal(string(b))
}

// UnmarshalJSON reads a word or a number.
func (b *bias) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(b)) != nil {
		*b = bias(data)
	}
	return nil
}
