graph [ directed 1
 node [ id 1 graphics [ x 0 y 0 ] ]
 node [ id 2 graphics [ x 3 y 4 ] ]
 edge [ source 1 target 2 weight 1e1 ]
 edge [ source 1 target 2 weight 4 ]
 edge [ source 2 target 1 weight 3 ]
]
