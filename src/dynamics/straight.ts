/** Straight between points that are in order, and level beyond them. Two points at one place make a jump. */
export function straightThrough(
  places: ArrayLike<number>,
  values: ArrayLike<number>,
): (place: number) => number {
  return (place) => {
    let [low, high] = [0, places.length - 1];
    if (place < places[low]) return values[low];
    if (place >= places[high]) return values[high];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (place < places[middle]) high = middle;
      else low = middle;
    }
    return (
      values[low] +
      ((values[high] - values[low]) * (place - places[low])) / (places[high] - places[low])
    );
  };
}
