{source},
{placement},
-- A frame is an origin in millimetres and three axes, in the root's frame. `xy` is the y coordinate of the x axis.
usages AS (
  SELECT placed._id, child, quantity, json_array(
    above.x + above.xx * placed.x + above.yx * placed.y + above.zx * placed.z,
    above.y + above.xy * placed.x + above.yy * placed.y + above.zy * placed.z,
    above.z + above.xz * placed.x + above.yz * placed.y + above.zz * placed.z,
    above.xx * placed.xx + above.yx * placed.xy + above.zx * placed.xz,
    above.xy * placed.xx + above.yy * placed.xy + above.zy * placed.xz,
    above.xz * placed.xx + above.yz * placed.xy + above.zz * placed.xz,
    above.xx * placed.yx + above.yx * placed.yy + above.zx * placed.yz,
    above.xy * placed.yx + above.yy * placed.yy + above.zy * placed.yz,
    above.xz * placed.yx + above.yz * placed.yy + above.zz * placed.yz,
    above.xx * placed.zx + above.yx * placed.zy + above.zx * placed.zz,
    above.xy * placed.zx + above.yy * placed.zy + above.zy * placed.zz,
    above.xz * placed.zx + above.yz * placed.zy + above.zz * placed.zz
  ) AS frame
  FROM (
    SELECT
      tree.frame ->> 0 AS x, tree.frame ->> 1 AS y, tree.frame ->> 2 AS z,
      tree.frame ->> 3 AS xx, tree.frame ->> 4 AS xy, tree.frame ->> 5 AS xz,
      tree.frame ->> 6 AS yx, tree.frame ->> 7 AS yy, tree.frame ->> 8 AS yz,
      tree.frame ->> 9 AS zx, tree.frame ->> 10 AS zy, tree.frame ->> 11 AS zz
  ) AS above
  CROSS JOIN placed
  CROSS JOIN _usage ON _usage._id = placed._id
)
