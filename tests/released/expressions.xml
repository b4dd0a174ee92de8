<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
  </variables>
  <constraints>
    <intension> ne(dist(x[0],x[1]),1) </intension>
    <intension> le(add(x[0],x[2]),mul(x[3],2)) </intension>
    <allDifferent> x[1] x[2] x[3] </allDifferent>
    <extension> <list> x[0] x[3] </list> <conflicts> (0,0)(1,2) </conflicts> </extension>
  </constraints>
</instance>
