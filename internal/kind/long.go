package kind

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math"
)

// ErrWaiting ends a job whose long computation has not been asked for.
var ErrWaiting = errors.New("waiting to be run")

// Kept is the outcome of a long computation, as a project saves it.
type Kept struct {
	Fingerprint string
	Result      json.RawMessage
}

// Long returns the outcome of a computation of more than a second or two. It uses the one that the project keeps
// if that is current; otherwise it computes, or leaves the analysis waiting for Run. Call it once in a job.
//
// computed is the job's specification, less any options that change only the views.
// T must survive JSON, so hold numbers that may be NaN in series.Values.
func Long[T any](j *Job, computed Spec, compute func() (T, error)) (T, error) {
	var outcome T
	fingerprint := j.Fingerprint(computed, "")
	if j.Kept != nil && j.Kept.Fingerprint == fingerprint && json.Unmarshal(j.Kept.Result, &outcome) == nil {
		return outcome, nil
	}
	if j.Quick {
		return outcome, ErrWaiting
	}
	outcome, err := compute()
	if err != nil {
		return outcome, err
	}
	encoded, err := json.Marshal(outcome)
	j.Outcome.Kept = &Kept{Fingerprint: fingerprint, Result: encoded}
	return outcome, err
}

// Fingerprint identifies a specification, the job's data, and whatever else a result depends on.
// Saved projects hold fingerprints: a change to this, or to the order of a specification's fields, makes their
// kept runs stale.
func (j *Job) Fingerprint(s Spec, also string) string {
	data, _ := json.Marshal(s) // Options admit only finite numbers.
	data = append(data, j.Spec.Kind()...)
	data = append(data, also...)
	for _, upstream := range j.Upstream {
		data = append(data, upstream.Fingerprint...)
	}
	for _, input := range j.Inputs {
		data = append(data, input.Start.String()...)
		data = binary.LittleEndian.AppendUint64(data, uint64(input.Len()))
		for _, x := range input.Values {
			if math.IsNaN(x) {
				x = math.NaN() // A gap has many bit patterns, and a saved file keeps only one.
			}
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}
