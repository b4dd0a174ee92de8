<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[5]"> 0..3 </array>
  </variables>
  <constraints>
    <count> <list> x[] </list> <values> 0 </values> <condition> (le,2) </condition> </count>
    <nValues> <list> x[] </list> <condition> (ge,2) </condition> </nValues>
    <cardinality> <list> x[] </list> <values> 1 2 </values> <occurs> 0..2 0..3 </occurs> </cardinality>
    <ordered> <list> x[0] x[1] </list> <operator> le </operator> </ordered>
    <lex> <list> x[0] x[1] </list> <list> x[2] x[3] </list> <operator> lt </operator> </lex>
    <maximum> <list> x[2] x[3] x[4] </list> <condition> (ge,x[1]) </condition> </maximum>
    <element> <list> x[0] x[1] x[2] x[3] </list> <index> x[4] </index> <value> 1 </value> </element>
    <sum> <list> x[] </list> <condition> (in,3..11) </condition> </sum>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> x[] </list> <coeffs> 2 -1 3 -2 1 </coeffs> </minimize>
  </objectives>
</instance>
